"""The words of every warning and note, by its code. Braces name its facts."""

from fishtargets.base.sentences.advising import ADVISING
from fishtargets.base.sentences.modelling import MODELLING
from fishtargets.base.sentences.reading import READING

SENTENCES = READING | ADVISING | MODELLING
