"""What a diagram says about its ideal: generators and Hilbert numerators."""
