"""`space.survival`: real lions at any N, by steering lambs and copying the winners.

book/method_plane.md states the method, and names the equations that the docstrings cite. Read from
the outside in:

- `survival` checks the arguments, `job` decides what to do with one start, `plan` sizes the work,
  and `rounds` samples until the error is small.
- One sample is a `population`, which crosses a `scene` in stages. Its kernels are `lambs` for a
  lamb's step, `crowd` (with `nets`) for the lions that the step meets, and `contact` for one
  encounter. They share `tree` and `vectors`. `ghosts` makes the number of lions exact.
- Each stage has a `promise`, which steers and ranks the lambs. The stages come from `path_guide`
  for a huge pride, and from `chart_guide` (with `chart`) for a modest one; both use `guide`.
- `counting` has the cases that need no steering. `history` (with `tracks`) prepares survivors for a
  figure.
"""
