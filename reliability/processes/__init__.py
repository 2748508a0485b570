"""How one component's state changes in time: lifetimes, and Markov processes."""
