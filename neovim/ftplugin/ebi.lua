-- Ebi's blocks are elements, so `%` jumps between an element's tags.
require('neutral.ftplugin').set_up('<!-- %s -->', [[<\@1<=\(\a[^ \t>/]*\):<\@1<=/\1>]])
