"""Problems, plans and fronts, and the one definition of what a plan costs. Imports nothing else of Partout."""
