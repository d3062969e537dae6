from partout.methods.settings import ExactSettings, Formulation

__all__ = ["ExactSettings", "Formulation"]
