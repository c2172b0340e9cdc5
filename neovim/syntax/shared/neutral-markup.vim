" HTML, and the cluster of all its parts that a template's tag can stand in.
runtime! syntax/html.vim
syntax case match

" `ALL` would leave out the scripts and styles, which come from other files.
syntax cluster neutralMarkup contains=html.*,css.*,javaScript.*
