% The MEX file against Octave's own symrcm, bandwidth and backslash.
1;

function width = width_of(A)
  [lower, upper] = bandwidth(double(A));
  width = max(lower, upper);
end

function refused(identifier, words, varargin)
  try
    bwreorder(varargin{:});
  catch failure
    assert(failure.identifier, ['bwreorder:' identifier]);
    assert(~isempty(strfind(failure.message, words)), '%s', failure.message);
    return
  end
  error('not refused: %s', words);
end

rand('twister', 1);
chain = @(n) spdiags(ones(n, 1) * [-1 2 -1], -1:1, n, n);
permuted = @(A, q) A(q, q);

% A grid's bandwidth is its shorter side. With corner neighbours it is one more, which symrcm misses.
plain = permuted(kron(chain(40), speye(15)) + kron(speye(40), chain(15)), randperm(600));
corners = permuted(kron(chain(30), chain(20)), randperm(600));
for example = {plain, 15; corners, 21}'
  [A, least] = example{:};
  [p, report] = bwreorder(A);
  q = symrcm(A);
  assert(sort(p), sort(q));
  assert([width_of(A(p, p)), report.after.bandwidth, report.before.bandwidth], [least, least, width_of(A)]);
  assert(report.lower_bound <= least && report.components == 1 && isempty(report.border));
  printf('bandwidth %d: symrcm %d, bwreorder %d\n', width_of(A), width_of(A(q, q)), report.after.bandwidth);
end
assert(width_of(corners(q, q)) > least);

% The example in the help.
b = rand(600, 2);
p = bwreorder(plain, 'solves', 1);
x(p, :) = plain(p, p) \ b(p, :);
assert(x, plain \ b, 1e-10);
assert(~isempty(strfind(get_help_text('bwreorder'), 'in place of SYMRCM')));

% Only the pattern counts.
p = bwreorder(plain, 'Effort', 'FAST');
dense = full(plain);
for same = {dense, plain ~= 0, 1i * plain, 1i * dense, single(dense), int8(dense), spfun(@(v) NaN * v, plain)}
  assert(bwreorder(same{1}, 'effort', 'fast', 'threads', 1), p);
end
assert(cellfun(@bwreorder, {[], sparse(0, 0), 7, sparse(3, 3), eye(2)}, 'UniformOutput', false), {[], [], 1, 1:3, 1:2});

% Rows are not taken for columns.
A = sparse([1 2 4], [3 4 1], 1, 4, 4);
[p, report] = bwreorder(A);
[below, above] = bandwidth(A(p, p));
assert([report.before.lower, report.before.upper, report.after.lower, report.after.upper], [3, 2, below, above]);
[~, report] = bwreorder(A, 'symmetric', true);
assert([report.after.band_rows, report.optimal], [4, 1]);
[p, report] = bwreorder(A, 'separate', true);
assert(isdiag(A(p, report.col_perm)) && isempty(report.lower_bound));

unmoved = {A, 'start', 'input', 'refine', 'none'};
assert(width_of(permuted(A, bwreorder(unmoved{:}))), 3);
assert(width_of(permuted(A, bwreorder(unmoved{:}, 'exact', true))), 1);
assert(width_of(permuted(A, bwreorder(unmoved{:}, 'exact', 'partition-tree', 'time_limit', 60))), 1);
seeded = @(seed) bwreorder(plain, 'start', 'random', 'seed', seed, 'effort', 'least');
assert(isequal(seeded(1), seeded(sparse(1))) && ~isequal(seeded(1), seeded(2)));
p = bwreorder(kron(plain, ones(2)), 'block', 2);
assert(p(2:2:end), p(1:2:end) + 1);

hub = [1, ones(1, 600); ones(600, 1), plain];
[p, report] = bwreorder(hub, 'border', true);
assert([p(end), report.border.rows, report.border.bandwidth], [1, 1, 15]);
[p, report] = bwreorder(hub, 'objective', 'profile', 'effort', 'fast');
[~, first] = max(hub(p, p) ~= 0, [], 2);
assert(report.after.profile, sum((1:601)' - first));
assert(report.after.profile <= 600 * 16);

refused('usage', 'bwreorder(A');
for bad = {ones(2, 3), sparse(2, 3), ones(2, 2, 2), ones(4, 2, 2), 'a', {1}, struct('a', 1), @sin}
  refused('badMatrix', 'square matrix', bad{1});
end
refused('badMatrix', 'blocks of 3', A, 'block', 3);
refused('badOptions', 'argument 2', A, 1, 2);
refused('badOptions', 'no value', A, 'seed');
refused('badOptions', '%s%n', A, '%s%n', 1);
refused('badOptions', 'least, default, fast, high', A, 'effort', 'most');
refused('badOptions', 'whole answer', A, 'separate', true);
refused('badOptions', 'whole number', A, 'solves', 1.5);
for name = {'effort', 'solves', 'time_limit', 'border', 'separate', 'block', 'exact', 'seed', 'threads'}
  for bad = {-1, NaN, Inf, [], [1 1], 1i, {1}, '', 'x', @sin}
    refused('badOptions', name{1}, A, name{1}, bad{1});
  end
end

% A strip of 4 by 9 between two leads.
strip = kron(chain(9), speye(4)) + kron(speye(9), chain(4));
[p, sizes, report] = bwreorder_blocks(strip, 'first', 33:36, 'last', int8(1:4)', 'couple', [5 9], 'effort', 'fast');
assert([sizes, sort(p(1:4)), report.work], [repmat(4, 1, 9), 33:36, 9 * 64 + 8 * 128]);
for bad = {0, 37, 1.5, 'x', {1}, true}
  try
    [p, sizes] = bwreorder_blocks(strip, 'couple', bad{1});
    error('it was accepted');
  catch fault
    assert(fault.identifier, 'bwreorder:badOptions');
  end
end

% A thread that outlived the call would crash once its code is unloaded.
bwreorder(kron(chain(300), chain(300)), 'effort', 'fast');
clear bwreorder
assert(bwreorder(7), 1);
disp('the MEX file holds');
