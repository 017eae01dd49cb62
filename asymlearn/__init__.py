class FitWarning(UserWarning): pass
__version__ = "0.1.0"
