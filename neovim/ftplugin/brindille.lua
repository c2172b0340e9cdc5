require('neutral.ftplugin').set_up('brindille', '{{* %s *}}', [[{{\%(if\>\|#\w\+\|literal\>\):{{else\%(if\)\=\>:{{/\w\+]])
