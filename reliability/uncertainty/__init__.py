"""What uncertain inputs do to an answer: its moments, its quantiles and its range."""
