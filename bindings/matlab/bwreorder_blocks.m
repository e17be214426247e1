function [p, sizes, report] = bwreorder_blocks(varargin)
%BWREORDER_BLOCKS Block-tridiagonal partition of the least work.
%   [p, sizes] = bwreorder_blocks(A) returns a permutation and the sizes of
%   blocks such that mat2cell(A(p, p), sizes, sizes) is block tridiagonal.
%
%   [p, sizes, report] = bwreorder_blocks(A) also returns a struct with
%     work         the sum of n(i)^3 + n(i) n(i+1) (n(i) + n(i+1))
%     work_before  the same for the best cuts through A's own order
%
%   bwreorder_blocks(A, name, value, ...) takes vectors of row numbers:
%     'couple'  these rows are all coupled, as by a lead's self-energy,
%               and so lie in two neighbouring blocks; may be repeated
%     'first'   these rows lie in the first block
%     'last'    these rows lie in the last block
%   It also takes BWREORDER's 'effort', 'solves', 'time_limit',
%   'symmetric', 'block', 'start', 'seed' and 'threads'.
%
%   See also BWREORDER, MAT2CELL.

% This file holds the help. It runs only if the MEX file is missing.
error('bwreorder:notBuilt', 'the MEX file is not beside bwreorder_blocks.m; run make in bindings/matlab');
end
