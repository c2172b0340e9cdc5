require('neutral.ftplugin').set_up('ebi', '<!-- %s -->')
