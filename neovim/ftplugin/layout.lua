require('neutral.ftplugin').set_up('layout', '# %s')
