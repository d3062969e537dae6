from partout.methods.settings import Nsga2Settings

__all__ = ["Nsga2Settings"]
