# The public names. lazy-loader reads this file, and imports each module when it is first used.
from . import symbols as symbols
from .identities import covariance_imbalance as covariance_imbalance
from .identities import edge_imbalance as edge_imbalance
from .identities import luby_defects as luby_defects
from .paper_formulas import Comparison as Comparison
from .paper_formulas import compare_with_paper as compare_with_paper
from .paper_formulas import paper_trends as paper_trends
from .scenarios import Change as Change
from .scenarios import Scenario as Scenario
from .scenarios import initial_conditions as initial_conditions
from .scenarios import peeling_probability as peeling_probability
from .scenarios import sharing_probability as sharing_probability
from .trends import Trends as Trends
from .trends import derived_trends as derived_trends
