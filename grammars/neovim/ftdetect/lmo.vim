autocmd BufNewFile,BufRead *.lmo setfiletype lmo
