/* The numbers that decide what is searched, what is left out, and how a material or a corner is
 * treated. */
#ifndef FANO_GRATING_THRESHOLDS_H
#define FANO_GRATING_THRESHOLDS_H

/* The search (grating.c) */

/* The search reaches this share of the region's largest |k| beyond the region, because a mode may
 * enter the region as the discretisation is refined. On the first level a resolved mode is off by
 * about 1e-4 of |k|. adapt/refinement.h searches again where modes move farther. */
static const double SEARCH_MARGIN = 4e-3;

/* Kappa (bloch.c) */

/* A kappa within this share of itself from the centre or the edge of a zone was meant to be there,
 * as when it is typed as 2 pi/d. One below ZERO_KAPPA of the region's largest |k| is 0. */
static const double KAPPA_ROUNDING = 4e-15, ZERO_KAPPA = 1e-14;

/* Windows of complex kappa (kappa_windows.c), in inverse periods */

/* A window reaches this far from the centre of its zone, so that either edge can lie well inside
 * it. A longer rectangle is cut at the second distance, unless that would leave less than
 * SHORTEST_KAPPA_WINDOW of a zone. */
static const double WIDEST_FOLDED_KAPPA = 4.7, KAPPA_SEAM = 3.5, SHORTEST_KAPPA_WINDOW = 0.3;

/* The offset keeps the eigenvalue this many k from 0. It also tightens the tolerance, so a window
 * that would need more than LARGEST_OFFSET k is cut, at -ORIGIN_SEAM k. */
static const double LEAST_EIGENVALUE = 0.5, LARGEST_OFFSET = 3, ORIGIN_SEAM = 0.37;

/* Many zones out, SEARCH_MARGIN of |kappa| would be much of a zone. No wave moves this far. */
static const double WIDEST_KAPPA_MARGIN = 0.1;

/* The first level still finds a plasmon that is this many times shorter than the mesh expects. */
static const double FOLLOWED_PLASMON = 2;

/* Zeros of rational functions (rational.c) */

/* An iterate is a zero if Newton's method would move it by less than the first share of its size.
 * One within the second share of a pole only cancels that pole. */
static const double ZERO_STEP = 1e-7, CANCELLED_POLE = 1e-9;

/* The disks that are left out around singular points (singular_points.c). Eigenvalues pile up at
 * those points, so no finite search can reach them. Each radius is a share of |k| there. */

/* Around k = 0; this one is a share of the region's largest |k|. */
static const double ORIGIN_RADIUS = 0.01;

/* Around eps = 0, where 1 / eps has a pole: as far as |eps| = ZERO_EPS, and no farther than the
 * share EPS_ZERO_RADIUS. */
static const double ZERO_EPS = 0.05, EPS_ZERO_RADIUS = 0.005;

/* Around eps_a + eps_b = 0: as far as that sum is LEAST_DETUNING of either eps, and no farther than
 * this share. Closer in, the surface plasmons are shorter than the mesh follows. */
static const double PLASMON_RADIUS = 0.03;

/* Around an end of the critical interval of a corner with geometric layers, since their number
 * grows without bound there. */
static const double CRITICAL_RADIUS = 0.006;

/* Near a pole, eps k^2 runs through every eigenvalue of the Laplacian. The disk holds those above
 * RESOLVED_EIGENVALUE, in inverse periods squared, but its radius stays within POLE_RADII. */
static const double RESOLVED_EIGENVALUE = 300;
static const double POLE_RADII[2] = {0.003, 0.05};

/* Along an absorber's own standing waves (bulk_modes.h). The mesh resolves them up to
 * RESOLVED_BULK_WAVE, in inverse periods, or as far as `mesh_size` does. Shorter ones, and those
 * within ON_AXIS of |k| from the imaginary axis, where they do not oscillate in time, get no finer
 * mesh. A chain of disks of this radius covers what is not resolved. */
static const double BULK_RADIUS = 0.2, RESOLVED_BULK_WAVE = 30, ON_AXIS = 0.01;

/* Beside the pole of a weak oscillator, eps runs through every value in a short way. The singular
 * points within the oscillator's linewidth of the pole make one gap, since no light of real
 * frequency tells them apart. That reach stays within these shares of |k|. The gap is GAP_LEEWAY
 * times as wide as they are. */
static const double WEAK_POLE_REACH[2] = {0.015, 0.05}, GAP_LEEWAY = 1.04;

/* Other disks that overlap are merged if that takes at most this many times their area. */
static const double MERGED_AREA = 1.5;

/* A disk shrinks to keep out of the region if this share of its radius is left then. On the
 * imaginary axis the second share is enough, unless the search's margin comes within AXIS_MARGINS
 * of itself of the disk's centre: the search would then run into a conductor's eddy currents, which
 * are dense on that axis. */
static const double LEAST_SHRUNK = 0.25, LEAST_SHRUNK_ON_AXIS = 0.01, AXIS_MARGINS = 1.25;

/* It then reaches this share of the way to the region. That around k = 0 reaches the second share,
 * because contours must keep well clear of it. */
static const double SHRUNK_REACH = 0.9, SHRUNK_ORIGIN_REACH = 0.5;

/* No contour comes near a singular point that lies this many times the region's largest |k| from
 * the region, or a branch point this many times the region's radius, and half of that |k|, from its
 * centre. Those are ignored. */
static const double FAR_AWAY = 3;

/* Materials (sizes.c) */

/* A wave lives in a skin if Im n is above this share of Re n: it then dies within a few radians,
 * whatever the sign of Re eps. */
static const double SKIN_DAMPING = 0.5;

/* A skin below this many periods is thin against a corner's fan, which then needs layers to reach
 * it. */
static const double THIN_SKIN = 0.02;

/* The mesh follows a surface plasmon until |eps_a + eps_b| is this share of the dielectric's eps,
 * which is about where the excluded disk around eps_a = -eps_b begins. */
static const double LEAST_DETUNING = 0.12;

/* Corners (corner_kinds.c, corner_exponents.c) */

/* Corners whose angles differ by less than this, in radians, get the same exponents. */
static const double SAME_ANGLE = 1e-7;

/* A corner element needs a Jacobian that does not vanish at the tip. Where it falls below this
 * share of that on the outer side, as in a cusp, the corner gets geometric layers. */
static const double TIP_JACOBIAN = 0.3;

/* Two sectors within this of pi each make no kink, and have no critical interval. */
static const double STRAIGHT = 1e-6;

/* A strong corner's whole fan answers for about this share of k. */
static const double FAN_SHARE = 0.1;

/* Each eps gets this share of loss, which picks the wave that runs into the corner. That and
 * rounding leave lambda^2 uncertain by SQUARE_NOISE. Where lambda is as small, results change with
 * it by up to TIP_SENSITIVITY times as much, since r^lambda is then nearly the constant. */
static const double TRACE_LOSS = 1e-11, SQUARE_NOISE = 1e-10, TIP_SENSITIVITY = 300;

/* The secant method has found an exponent after a step in lambda^2 below the first number plus the
 * second share of it. */
static const double EXPONENT_STEP[2] = {1e-14, 1e-9};

/* None of its steps moves lambda by much more than half of this. */
static const double SECANT_STEP = 0.5;

/* It starts from each point of a grid of lambda where the mismatch is least among its neighbours,
 * and below DIP of the largest there; and from each cell around which it winds. The grid has this
 * step, to which its rows add GRID_GROWTH of their height. A root that is missed is missed by the
 * corner's elements too, and no level shows that. */
static const double DIP = 0.9, GRID_STEP = 0.14, GRID_GROWTH = 0.12;

/* The grid reaches so high that a wave falls by WAVE_DECAY e-folds across the thinnest sector, and
 * at most to LARGEST_EXPONENT. If no two eps are opposed, it reaches to NEARLY_REAL_REACH. */
static const double WAVE_DECAY = 10, LARGEST_EXPONENT = 50, NEARLY_REAL_REACH = 0.7;

/* An exponent this close to a whole number is a polynomial's, which the elements hold exactly. */
static const double WHOLE_EXPONENT = 1e-4;

/* Only exponents with Re lambda below this may change sign on a step along a path. Such a one is
 * known again if it has moved by less than EXPONENT_MOVE, and by less than that share of itself. */
static const double FOLLOWED_EXPONENT = 0.8, EXPONENT_MOVE = 0.15;

/* A corner's sheet (corner_sheet.c) */

/* A step of the continuation is halved at most this often, and is not shortened below this share of
 * |k| for a singular point that lies in its way. */
enum { MAX_PATH_HALVINGS = 6 };
static const double SHORTEST_PATH_STEP = 3e-8;

/* A path keeps this share of the gap's radius from eps_a + eps_b = 0. Closer in, lambda is too
 * large to be followed. */
static const double PLASMON_DETOUR = 0.05;

/* New exponents are looked for at the end of a line, and after this many steps. */
enum { SEARCH_STEPS = 5 };

/* Branch points within this share of |k| are one. */
static const double SAME_THRESHOLD = 1e-7;

/* The powers of corner elements (corner_powers.c) */

/* Other features lie at least two fan radii away. So from r on, each further power holds about this
 * many times less energy. None above the last is looked at. */
static const double POWER_FALL = 10;
enum { LAST_SMOOTH_POWER = 14 };

/* No wave turns or falls by more than this many radians across a corner element. The mesh sees to
 * that, and in a metal's skin the layers around the element do. */
static const double LARGEST_FAN_PHASE = 4;

/* Toward a threshold lambda falls to 0, and the powers that it needs grow as the logarithm. They
 * cover it in full down to SMALL_EXPONENT, which it has about 1e-4 of |k| from a Drude metal's
 * threshold. Modes often lie closer, so below that the squared product must still be under
 * SMALL_PRODUCT. That is enough to find such a mode, which then gets its own exponent. */
static const double SMALL_EXPONENT = 0.04, SMALL_PRODUCT = 0.04;

/* No power has a smaller exponent, since rounding could not tell it from the constant. */
static const double LEAST_EXPONENT = 5e-5;

/* The elements' own exponent differs from lambda, by up to about this much at a threshold. */
static const double DISCRETE_EXPONENT = 2e-3;

/* A window is sampled this share of |k| inside its sides, which may be cuts; and from this share of
 * an excluded disk's radius outward. */
static const double CUT_CLEARANCE = 1e-6, SAMPLED_RING = 0.95;

/* In a spectrum, wavelengths whose permittivities differ by less than the first share are one
 * sample. The second holds at a mild corner: no Re lambda is below MILD_EXPONENT, and no two
 * sectors' coefficients cancel to less than MILD_SUM of the larger. */
static const double ALIKE_WEDGES[2] = {2e-3, 0.05}, MILD_EXPONENT = 0.4, MILD_SUM = 0.6;

/* Exponents count as real while Im lambda is below this share of Re lambda. A real power then
 * misses them by less than 1 / 100. */
static const double NEARLY_REAL = 0.2;

/* A power with Re mu <= 0 raises the product at other terms. Where that nears 1 the elements have
 * eigenvalues of their own, so a term whose squared product is above this counts in full: the first
 * for a complex term, and the second for a real one, which stands for fewer others. */
static const double UNDAMPED[2] = {0.3, 0.9};

/* The sequence of powers ends at rounding error. */
static const double LEAST_MISS = 1e-17;

/* Windows (windows.c) and slices (slices.c) */

/* Two windows overlap by this share of |k| at a cut, which above its branch point is only a seam.
 */
static const double WALL_OVERLAP = 2e-6;

/* A spectrum is cut at eps_a + eps_b = 0 if that lies within this share of Re k from the real axis.
 */
static const double SHARP_PLASMON = 0.05;

/* Beside the gap at eps_a + eps_b = 0 the exponents change over the gap's own radius. So a slice
 * there has no more margin than this share of that radius, or the second share of |k|. */
static const double PLASMON_MARGIN[2] = {0.15, 2e-4};

/* The window is also cut along there, this share of the radius below the gap's centre. The surface
 * plasmons lie level with the centre, and so in one slice only. */
static const double SHEET_SEAM = 0.3;

/* In a window much wider than the gap, that cut runs only for this many of its radii. */
static const double SHEET_ZONE = 10;

/* An area is not mild (mildness.c) within NEAR_GAP radii of the centre of a gap, nor if a ratio of
 * eps comes within the factor NEAR_CRITICAL of the critical interval of a right angle or of the
 * sharpest corner. */
static const double NEAR_GAP = 2, NEAR_CRITICAL = 1.1;

/* The dense work of a search grows as the fourth power of its modes, and each slice has its own
 * sparse work. This many modes balance the two. */
static const double SLICE_MODES = 30;

/* A slice's corners must reach the tolerance, taken within COVERED_MISS, with this many powers.
 * That leaves a few for the last level. */
enum { MOST_SLICE_POWERS = 30 };
static const double COVERED_MISS[2] = {1e-6, 1e-5};

/* Less than this share of what is left of a window is not worth a slice. */
static const double LEAST_PEELED = 0.3;

/* Geometric layers (corner_scaling.c) */

/* A corner needs complex scaling where Re lambda is below this. Real layers would then gain less
 * than a factor of two each. */
static const double SLOW_EXPONENT = 0.2;

/* The exponents of a corner of two media need not be computed for that, if the logarithm of their
 * ratio of eps lies this far beyond the critical interval. */
static const double FAR_FROM_CRITICAL = 0.7;

/* A corner's fan gets narrow triangles if |Im lambda| is above this, since the wave then clings to
 * the faces; or if it needs complex scaling and has a sector below ACUTE radians, which cannot be
 * mirrored well. */
static const double CLINGING_WAVE = 0.5, ACUTE = 1;

/* No layers are spent on a term that falls by less than exp(-LEAST_RATE) from one to the next. */
static const double LEAST_RATE = 0.09;

/* Sheets (sheets.c, sheet_gaps.c, sheet_waves.c) */

/* A gap where a sheet's waves pile up is at least this share of |k| in radius, and grows in these
 * steps. The residue of their wavenumber is read this share of |k| from its centre. */
static const double LEAST_SHEET_GAP = 3e-4, SHEET_GAP_STEP = 1.2, RESIDUE_STEP = 1e-6;

/* The search for a sheet's shortest wave starts this many times above a rough bound, and comes down
 * in these steps. Surroundings whose slabs differ by less than the last share have the same wave.
 */
static const double SHEET_SCAN_REACH = 3, SHEET_SCAN_STEP = 1.08, ALIKE_SLABS = 0.1;

/* Layers lead down to a sheet's own length at a corner, but no farther than this many times below
 * the fan. So weak a sheet changes the field by less than rounding does. */
static const double LARGEST_SHEET_PHASE = 1e7;

/* The logarithms that a sheet brings are covered as exponents within this distance, up to this many
 * powers of r above the corner's own. */
static const double LOGARITHM_SPREAD = 0.1;
enum { LAST_LOGARITHM = 7 };

/* Tensors (tensor_*.c, hyperbolic.c) */

/* A hyperbolic range is left out with this share of |k| on either side, where the tensor is still
 * so anisotropic that no mesh follows it. */
static const double HYPERBOLIC_MARGIN = 0.005;

/* A spectrum's first mesh follows waves this many times shorter than a hyperbolic material's plane
 * wave along its axis. */
static const double HYPERBOLIC_WAVES = 2;

/* High orders hardly decay in a hyperbolic half-space. The error counts those that are left out as
 * if they fell at no less than the first share of their wavenumber, which is about what a corner's
 * spectrum does. The number that are kept goes by no less than the second. */
static const double LEAST_DECAY_SHARES[2] = {0.01, 0.15};

/* On a perfect conductor, short waves pile up where the gyration equals the mean coefficient. A
 * mesh can have false ones from this share of it on. */
static const double STRONG_GYRATION = 0.5;

/* The mismatch is taken at this exponent in place of 0, which moves a threshold by its square. Its
 * derivatives in lambda are differences over the second. */
static const double NEARLY_ZERO_EXPONENT = 1e-6, DIFFERENCE_STEP = 1e-3;

/* Beside a handed corner's threshold one exponent passes through 0, where the elements have a false
 * eigenvalue, and the two are nearly each other's negatives, which no powers suit. The gap reaches
 * this many times as far from the threshold as that point, within these shares of |k|. */
static const double HANDED_REACH = 4.5;
static const double HANDED_RADII[2] = {2e-4, 0.03};

/* Rounding leaves this much of a step toward an exponent of a handed wedge. */
static const double HANDED_STEP = 1e-11;

/* The secant method looks for singular points this share of |k| beyond the area, and from rings
 * around a pole that begin as wide and shrink by the ratio. */
static const double WIDEST_RING = 0.2, RING_RATIO = 5;

/* It has arrived after a step below the first share of |k|. The point is a zero, and no jump, if
 * the function there is below the second share of what it is at the third share of |k| from it. */
static const double FOUND_ZERO = 1e-10, TRUE_ZERO = 1e-3, ZERO_NEIGHBOUR = 1e-5;

/* Zeros of a determinant within this share of |k| are one double zero. */
static const double SAME_ZERO = 1e-6;

/* Plain layers (stack_waves.c, stack_plan.c) */

/* A layer counts as able to guide an order up to this many times the largest wavenumber that was
 * sampled in it. */
static const double GUIDED_MARGIN = 1.1;

/* A bound on the wavenumber of plasmons is raised in these steps, and by one more for a margin. If
 * it takes more orders than the next, a search keeps those layers in triangles. */
static const double PLASMON_STEP = 1.25, MOST_PLASMON_ORDERS = 100;

/* So it does where a pole of eps is within this share of its |k| from the area, or where eps_a +
 * eps_b turns by more than this many radians from one sample to the next. */
static const double NEAR_POLE = 0.05, FASTEST_TURN = 0.7;

/* The triangles need not resolve a wave that falls by this many e-folds on its way to them. */
static const double SEEN_DECAY = 5;

/* A piece of a chain spans at most this many radians, which is safely less than half a wave. Where
 * its order decays, it may span CHAIN_GROWTH more for each e-fold from the layer's faces. */
static const double CHAIN_PHASE = 2.6, CHAIN_GROWTH = 0.55;

/* Conical fields (conical.c, light_lines.c) */

/* |gamma^2| is kept above this share of kappa_z^2. That moves a spectrum by about as much, and
 * costs about its inverse in rounding. */
static const double LEAST_TRANSVERSE = 1e-8;

/* A ray within this many radians of the normal has no plane of its own. */
static const double NORMAL_RAY = 1e-9;

/* The disk that is left out around gamma^2 = 0 has this share of its |k| as its radius, and at
 * least so many of the search's margins. False eigenvalues crowd ever closer above its centre. */
static const double LIGHT_LINE_RADIUS = 0.01, LIGHT_LINE_MARGINS = 1.5;

/* A fixed angle is on a light line if |gamma^2 / eps k^2| is below this at every k. Rounding
 * there keeps a search from ending. */
static const double ON_LIGHT_LINE = 5e-6;

/* Two more disks lie this many margins above it. */
static const double CONE_HEIGHTS[] = {2, 6};

/* Those of a lossy material reach the axis within this many times the depth of its light line. */
static const double CONE_CROSSING = 1.6;

/* An interface gets viscosity if, somewhere in the area, t - 1 of viscosity.h is within this many
 * radians of the positive axis, while kappa_z^2 is at least the second share of |eps k^2|. */
static const double VISCOUS_ANGLE = 0.5, VISCOUS_SLOPE = 0.25;

/* A region counts as reaching a light line within this share of its largest |k|. */
static const double LIGHT_LINE_APPROACH = 0.02;

/* It is cut between two that are more than this share apart. */
static const double LIGHT_LINES_APART = 0.04;

#endif
