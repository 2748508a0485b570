"""One model at many points, and one function over many models."""
