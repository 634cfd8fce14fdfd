"""The paper's own algorithm (`ambainis.py`), and the textbook one that it improves on (`hhl.py`)."""
