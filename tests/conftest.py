import matplotlib
from hypothesis import HealthCheck, settings

matplotlib.use("agg")
matplotlib.rcParams["figure.max_open_warning"] = 0

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
