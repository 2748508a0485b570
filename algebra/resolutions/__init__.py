"""Free resolutions, Betti numbers and Mayer–Vietoris trees."""
