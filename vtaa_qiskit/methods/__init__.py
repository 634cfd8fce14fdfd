"""Ways to make the stages. To add one, write its file and list its class here."""

from .base import Method
from .dalzell.method import Dalzell
from .paper.ambainis import Ambainis
from .paper.hhl import Hhl
from .qpe.method import Qpe
from .qsp.method import Qsp

METHODS: dict[str, type[Method]] = {method.name: method for method in (Qsp, Qpe, Dalzell, Ambainis, Hhl)}
