"""The default model's tuned numbers, each with its reason, and the evidence for its rule.

They were set on the accuracy suite; its held-out tables only decide whether a rule is kept.
"Without" gives the change in points of macro F1 when a rule is removed. The ingredients' weights
stand in their own table, and limits of time or memory beside the code that they limit.
"""

from gbflow.model.recipe import Setting

# 1. The graph. Without it, the ten tables lose 2.5.
NEIGHBOURS = 12
EPSILON, SMALLEST_EPSILON = 0.01, 0.0002  # the spline's; at 0.1, bare citation links lose 2.6
USUAL_HOPS, MOST_HOPS = 2, 4  # from the middle of the data to a typical row
# Of the spread. From there on, categories break the graph up. Without, mixed tables lose 1.
CATEGORICAL_SHARE = 0.2

# The use of a network's links: log odds against ignoring them, which decide when labels are few.
# Without the choice, the five networks lose 6. No network was held out.
SIMILARITY_GRAPH = 0.6  # neighbours so alike that the graph only restates the attributes
NEIGHBOUR_ODDS = 0.5
SMOOTHING_ODDS, ODDS_PER_AGREEMENT = -0.5, 4
TWO_STEP_LIKENESS = 0.75  # likeness that comes from the classes also shows two steps apart
COMMUNITY_AGREEMENT = 0.7  # a sparse random graph can be cut almost this cleanly
ODDS_PER_CLEANNESS, MOST_COMMUNITY_ODDS = 10, 1
NO_COMMUNITIES = 0.5  # a cut this ragged makes it worth asking whether classes avoid each other
AVOIDANCE = -0.1  # clearly below chance
OWN_SHARE = 0.3  # of a node's unsmoothed attributes in its smoothed ones
NOISE_MARGIN = 1.5  # widens the Marchenko-Pastur edge, since neighbourhoods overlap

# 2. The ingredients.
LINEAR_DECAY = 0.25  # at unit spread, a Gaussian kernel this wide is nearly linear
# The exponent at a typical distance. A further kernel five times as narrow gained nothing.
ATTRIBUTE_DECAY = 0.35
DENSITY_DECAY = 0.5  # without density, the ten tables lose 0.9, and held-out ones nothing
EMPHASES = (0.5, 0.9)  # of the spread, that may be handed to one group of columns
EMPHASIS_ODDS = 0.1  # for each such change; at higher odds a random column wins by chance

# 3. The solve. The more local or blurred the kernels, the less of a label they explain.
NOISES = {
    Setting.TABLE: (0.03, 0.1, 0.3),
    Setting.MIXED: (0.03, 0.1, 0.3),
    Setting.EMBEDDING: (0.1, 0.3, 0.6),
    Setting.NETWORK: (0.3, 1.0),
    Setting.LINKS: (0.3, 1.0),  # with a tenth of these, bare citation links lose 0.8
}
FAR_CONFIDENCE = 0.25  # a node beyond the kernel's reach has only its nearest label to go by

# 4. The classes' sizes.
# So much of each class's mean score is taken away. Without, held-out random labels lose 1.
CENTRING = 0.35
# On a network, a high mean score mostly shows that a class's labels fell on well-linked nodes.
# So this much goes at one label a class, and less as this power of the labels. It adds 0.2.
NETWORK_CENTRING, NETWORK_CENTRING_DECAY = 0.8, 0.6
# Labels pass for picked by class up to about so many a class, and this gap between the median
# class and the largest. Taking random labels for picked ones costs tables 2 to 4.
PICKED_LABELS, PICKED_UNEVENNESS = 18, 0.2
# The rest guesses the sizes from picked labels. Without, rare classes lose 16, and held-out 0.5.
CLEARLY_CLEANER = 0.1  # on a network, the guess must cut so much more cleanly than centring does
# A class's surplus is how many more rows it wins than its labels explain, as a logarithm. A small
# one is mostly chance, and a large one understates. With one factor, rare classes lose 3.
KEPT_OF_SMALL_SURPLUS, KEPT_OF_LARGE_SURPLUS = 0.2, 1.1
EVEN_ODDS = 0.55  # the squared surplus, times the labels a class, that is halfway between those
MEAN_SCORE_WEIGHT = 0.3  # it counts the rows that a class nearly wins; without, held-out lose 1
GUESS_ERROR, TOLD_ERROR = 0.38, 0.1  # in the log odds of a share: ours, and the user's
SLOPE_PULL = 3.5  # of a boundary to where rows are few; without, rare classes lose 2, held-out 0.4
VALLEY_PULL, DOUBTED_VALLEY_PULL = 2.5, 1.5  # to a gap between two crowds, and if gaps may mislead
GAP_WIDTH = 0.25  # in standard deviations of the margin: narrower dips are chance
EMPTY_SHARE, EMPTY_VALLEY = 0.004, 0.02  # as good as none: of all rows, and of a valley's rim

# 5. Refining. Without, citations lose 4.5, and held-out random labels 1.2.
ONE_ROUND_FROM = 2_000  # labels. At half as many, two more rounds gain at most 0.4
REFINING_SHARPNESS = 5.0  # of the shares that a feature map is learned from
REFINING_WEIGHT = 0.5  # beside a first kernel of weight 1, so that it cannot overrule what made it
VOTE_DECAY, VOTE_STEPS = 0.5, 3  # at half that decay, sittings on a dense network lose 4
LEAST_SHRINKAGE = 0.05  # it grows as the classes get ragged; with a fixed one, held-out lose 0.3
NETWORK_SHRINKAGE = 0.9  # smoothing makes a class look tighter than it is
IDLE_SHARE, CLEAN = 0.02, 0.7  # refining gains where votes overturn 3%, or the cut is ragged
# The forest finds a lone telling column. Waiting for 20 labels costs the 53 further tables 0.2.
FOREST_LABELS = 6
FOREST_COLUMNS = 0.4  # tried at each split; the usual square root misses a lone telling column

# The questions. With these, sittings beat margin sampling on the same model by 2.
POOL_LEANING = 4  # a row joins the pool with odds of this power of one less its margin
FIRST_NOISE = 0.1  # of the kernel's diagonal, before there are labels to choose it by

# The expected accuracy, from the labels. docs/accuracy.md has its test on held-out tables.
REPEATS_BY_CHANCE = 0.05  # of the labels; so few copies hardly raise the estimate
USUAL_SHARPNESS, SHARPNESS_ERROR = 8, 0.8  # the softmax's prior: its median, and its log's spread
USUAL_SIZE = 0.3  # of a row of scores, where the kernel sets no scale of its own
WRONG_LABELS = 0.03  # so that one slip does not cast doubt on every row
SHIFT_ERROR = 0.3  # in the softmax's log odds; without the shift, 600 labels claim 2 too much
# The guess from the classes' shape: a constant, and the factors of the labels' own estimate, the
# stability and the log dimension. At one label a class it takes 5 off the held-out error.
GUESS, GUESS_LABELS = (-2.62, 0.16, 3.18, 0.49), 8  # and how many labels it counts as
USUAL_SHAPE = (0.5, 7.0)  # stability and dimension, where there are no attributes to measure
TELLING_REPEATS = 12  # with so many, Good-Turing counts half; without it, texts claim 14 too much
UNFAMILIAR_LOSS = 0.25  # about one unfamiliar row in four is of a class that has no label
SPREAD, IMAGINED_LABELS = 0.55, 11  # the error's variance is SPREAD / (labels + IMAGINED_LABELS)

# Its correction by the answers, which takes the error in sittings from 6 to 4.
# Labels that were asked for being hard understate the accuracy, by 3 points, and add to its error.
ASKED_GAIN, ASKED_ERROR = 0.055, 0.05
RECENCY = 1.5  # an answer counts as this power of the share of today's labels that its model had
SUGGESTED_WEIGHT = 0.02  # beside a random row. Hard rows say little of the rest: at 1, 60% hold

# The outlook.
LEARNING_RATE = 0.2  # errors fall as this power of the labels; the forecast then has no bias
RATE_ERROR = 1.5  # in the log odds of a class's rate; with random labels, 95% of the shares hold

# Unfamiliar rows. Labels drawn at random are as far from each other as a typical row is from
# them. A row is unfamiliar when it is this many times farther than this quantile of the labels.
FARTHER, QUANTILE = 1.5, 0.75
FEW_LABELS = 4  # so few know their own distances so badly that the limit is doubled
NEAR = 0.25  # of the data's spread: so close is familiar, however many labels there are
NEAR_WITH_CATEGORIES = 1.2  # a new combination of known categories is nothing strange
LONE_LABEL = 10  # a class's only label is far from the others; this many short distances at most
STEEPNESS = 8  # familiarity is 0.9 at three quarters of the limit, and a half at the limit
OUTLYING, ORDINARY = 2, 0.95  # an outlier has twice the noise that 95% of the rows stay within

# Gaps. An attribute's worth is the share of the probabilities' variance that it explains.
LEAST_WORTH = 0.002  # so that a row with no attribute at all has lost everything
GAP_POWER = 2  # attributes overlap, so the shares understate what any one of them says
GAP_ODDS = 2.5  # the log odds that a blank is a gap, before the labelled rows are heard
NEGLIGIBLE_GAP, DONOR_SHARE = 0.02, 0.25  # donors lack next to nothing, or are the fullest rows
DONOR_SHARPNESS, FEWEST_DONORS = 20, 8  # an attribute that is worth all is matched to a fifth of σ
# A row is incomplete if it lacks nearly all the evidence, or much and the rest does not settle it.
NO_EVIDENCE, MUCH_EVIDENCE, SETTLED = 0.8, 0.25, 0.8

# Several classes a row. A neighbour may share one class and not the next, so the graph may count
# for less than it does with one class.
GRAPH_BESIDE_SEVERAL = 0.05
# The log odds that a standard deviation of a class's scores is worth: the median of the prior, its
# log's spread between tables, and between the classes of one.
USUAL_SLOPE, SLOPE_ERROR, CLASS_SLOPE_ERROR = 1.5, 0.6, 0.3
SET_SHIFT_ERROR = 0.8  # in the log odds that a whole set is right; the classes are not independent
IMAGINED_ROWS = 10  # that bear the model out, beside the labels that test a class's precision
ASKED_AGAIN_FROM = 0.25  # the chance of a class that was not yet known when a row was answered

# Finding one class. Chosen on three systematic reviews; "title" is the shortest text column.
FINDING_WEIGHTS = {"words": 0.65, "coordinates": 0.125, "title": 0.15, "graph": 0.075}
FINDING_NOISE = 10.0  # shared between the two sides by their sizes, so that each weighs the same
# How fast the odds fall down a ranking. On reviews it is faster, but too many is the safer error.
FINDING_POWER, FINDING_POWER_SPREAD = 1.1, 0.3
FINDING_EVIDENCE = 0.35  # of an answer: the rows read are alike, and the curve is only a guess
