"""One folder for each source, with only what is its own: its citation, its settings, its figures and its diagnosis."""

from fishstock.papers import hirayama1989, ishioka1982, ishioka1985, niwa2004, suda1970

PUBLICATIONS = {
    folder.PUBLICATION.key: folder.PUBLICATION
    for folder in (ishioka1982, ishioka1985, hirayama1989, suda1970, niwa2004)
}
