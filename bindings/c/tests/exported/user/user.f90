call misuse()
print '(a)', 'the exported library holds'
end
