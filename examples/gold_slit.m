% The resonances of gold-slit.json, from MATLAB or Octave.
% The server is FANO_URL in the environment, or the one on this machine.

gold = struct('model', 'drude', 'plasma', 4.6, 'damping', 0.035833333333);
slab = struct('material', 'gold', 'thickness', 1, 'slits', struct('width', 0.05));

spec = struct('name', 'gold-slit', 'length_unit', 'none');
spec.materials = struct('gold', gold);
spec.geometry = struct('period', 1, 'layers', slab);
spec.kappa = struct('unit', 'pi/d', 'values', 1);
spec.region = struct('re', [0.5 2.15], 'im', [-0.1 0]);

result = fano_run(spec, getenv('FANO_URL'), getenv('FANO_TOKEN'));

modes = result.points(1).resonances;
k = arrayfun(@(mode) complex(mode.k.re, mode.k.im), modes);
fprintf('k = %.8f %+.8fi\n', [real(k) imag(k)].');
