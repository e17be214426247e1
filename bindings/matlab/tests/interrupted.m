% Ctrl-C ends a search that would take an hour. It also ends this script, so the Makefile looks for the line.
rand('state', 1);
A = sprand(400, 400, 0.01);
has_returned = false;
unwind_protect
  system(sprintf('sleep 1; kill -INT %d', getpid()), false, 'async');
  bwreorder(A, 'time_limit', 3600);
  has_returned = true;
unwind_protect_cleanup
  if ~has_returned && isempty(lasterr())
    disp('Ctrl-C has ended the search');
  end
end_unwind_protect
