"""Fano, the resonance solver for periodic gratings, on this machine or through a server.

    result = fano.solve("gold-slit.json")
    result = fano.Client("http://127.0.0.1:8470").run("gold-slit.json")
    print([mode.k for mode in result.resonances])
"""

from . import builders
from .builders import *  # noqa: F401, F403
from .client import Client
from .entries import Efficiencies, Jones, Point, Resonance, Wave
from .errors import (ApiError, FanoError, Fault, JobCancelled, JobFailed, ProgramError,
                     ResultWarning, SpecError, Unreachable)
from .fields import Field, Probe
from .job import Job
from .local import open_result, permittivity, solve, validate
from .draw_field import plot_field
from .draw_structure import plot_structure
from .result import Result
from .spec import load_spec

__version__ = "0.2.0"

__all__ = ["ApiError", "Client", "Efficiencies", "FanoError", "Fault", "Field", "Job",
           "JobCancelled", "JobFailed", "Jones", "Point", "Probe", "ProgramError", "Resonance",
           "Result", "ResultWarning", "SpecError", "Unreachable", "Wave", "load_spec",
           "open_result", "permittivity", "plot_field", "plot_structure", "solve", "validate"]
__all__ += builders.__all__
