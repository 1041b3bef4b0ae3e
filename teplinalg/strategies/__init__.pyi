# The public names. lazy-loader reads this file, and imports each module when it is first used.
from .codes_and_words import codewords as codewords
from .codes_and_words import ensembles as ensembles
from .codes_and_words import erasure_patterns as erasure_patterns
from .codes_and_words import parity_matrices as parity_matrices
from .codes_and_words import received_words as received_words
from .codes_and_words import words as words
from .contract import ContractViolation as ContractViolation
from .contract import check_decoder as check_decoder
from .decoding_problems import Problem as Problem
from .decoding_problems import problems as problems
from .decoding_problems import step_sequences as step_sequences
from .decoding_problems import tep_only_problems as tep_only_problems
