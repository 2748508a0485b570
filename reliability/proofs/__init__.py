"""Claims that hold for all probabilities: each is proved, refuted, or left undecided."""
