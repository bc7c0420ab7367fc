"""Client for Fano, the resonance solver for periodic gratings.

    result = fano.Client("http://127.0.0.1:8470").run("gold-slit.json")
    print([mode.k for mode in result.resonances])
"""

from .client import Client
from .errors import (ApiError, FanoError, Fault, JobCancelled, JobFailed, ResultWarning, SpecError,
                     Unreachable)
from .fields import Field, Probe
from .job import Job
from .result import Efficiencies, Point, Resonance, Result
from .spec import load_spec

__version__ = "0.2.0"

__all__ = ["ApiError", "Client", "Efficiencies", "FanoError", "Fault", "Field", "Job",
           "JobCancelled", "JobFailed", "Point", "Probe", "Resonance", "Result", "ResultWarning",
           "SpecError", "Unreachable", "load_spec"]
