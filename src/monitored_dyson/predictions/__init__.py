"""The theory behind each figure, as a table. Nothing here sees a simulation.

Each module has `predict`, which names the keys of its config section that it needs.
"""
