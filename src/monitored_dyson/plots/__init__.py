"""One file a figure. Each `draw` shows tables, and computes no physics."""
