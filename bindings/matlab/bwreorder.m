function [p, report] = bwreorder(varargin)
%BWREORDER Ordering of small bandwidth, in place of SYMRCM.
%   p = bwreorder(A) returns a permutation such that A(p, p) has a narrow
%   band, never wider than that of A. A is square, and sparse or full.
%
%   [p, report] = bwreorder(A) also returns a struct with the fields
%     before, after  bandwidth, lower, upper, band_rows, profile,
%                    max_wavefront and rms_wavefront
%     lower_bound    no ordering is narrower; [] with 'separate'
%     optimal        true if the bandwidth equals the lower bound
%     components     the number of connected components
%     seconds        the time taken
%     col_perm       the order of the columns: p, unless 'separate' is set
%     border         rows, bandwidth, lower and upper; [] without 'border'
%
%   bwreorder(A, name, value, ...) takes these options:
%     'effort'      'least' (the quickest), 'fast', 'default' (up to some
%                   seconds) or 'high'
%     'solves'      instead, search while that pays over this many
%                   factorisations
%     'time_limit'  instead, search for this many seconds
%     'objective'   'bandwidth', or 'profile' for a skyline solver
%     'border'      true, or the most rows that may go last, so that the
%                   band before them is narrower; needs the report
%     'separate'    true to order rows and columns apart, as
%                   A(p, report.col_perm); needs the report
%     'symmetric'   true if A holds one triangle of a symmetric matrix
%     'block'       keep this many consecutive unknowns together
%     'exact'       true to prove the optimum, which can take very long; or
%                   'interval', 'partition-tree' or 'partition-subset'
%     'start'       'auto', 'rcm', 'cm', 'gps', 'sloan', 'input' or 'random'
%     'refine'      'auto', 'none', 'anneal', 'dueck-jeffs' or 'evolve'
%     'seed'        the same seed gives the same result
%     'threads'     how many to use; by default, all cores
%   Ctrl-C ends a search in Octave. In MATLAB it does not, so there give
%   'exact' a 'time_limit'.
%
%   Example:
%     p = bwreorder(A, 'solves', 1);
%     x(p, :) = A(p, p) \ b(p, :);
%
%   See also SYMRCM, BANDWIDTH.

% This file holds the help. It runs only if the MEX file is missing.
error('bwreorder:notBuilt', 'the MEX file is not beside bwreorder.m; run make in bindings/matlab');
end
