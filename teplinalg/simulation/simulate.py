"""`simulate`: Monte Carlo error rates, with its stopping rule and its resumption."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from .._runtime.arguments import Seed, as_integer, require_no_method
from .._runtime.caller import warn_caller
from .._runtime.messages import Keyword, Message
from .._runtime.progress import progress_bar
from ..algebra.rules import Rule, is_built_in
from ..decoding.own_rules import Pace
from .channel_points import ERASING, Channel, Points, as_points
from .code_source import Codes, Source, as_seed
from .frames import Chunk, Experiment
from .journal import Journal
from .methods import Methods, as_methods, identity_of
from .pool import ExecutorLike, Pool, open_pool
from .rates import Counts, ErrorRate, Setting
from .results import require_same_rules
from .results_format import as_label

FRAMES_PER_CODE = 128
MAX_FRAMES = 10**18


def simulate(
    code: Codes,
    epsilons: ArrayLike | Channel | Sequence[Channel],
    method: Methods = "tep",
    frames: int | None = 10_000,
    rng: Seed = None,
    *,
    channel: str | None = None,
    max_iter: int = 100,
    errors: int | None = None,
    min_residual: int = 1,
    n: int | None = None,
    frames_per_code: int | None = None,
    workers: int = 1,
    executor: ExecutorLike = None,
    path: str | os.PathLike[str] | None = None,
    label: str = "",
    progress: bool = False,
) -> list[ErrorRate]:
    """Count the errors of decoders, by sending random words through a channel.

    Parameters
    ----------
    code : Code, matrix, Ensemble or Protograph
        What to simulate. An ensemble or a protograph needs `n`, and gets a new code every
        `frames_per_code`.
    epsilons : float, list of float, or list of channels
        The points of the run. They are the parameters of the `channel`, or channels of one kind,
        such as `GilbertElliott` for bursts.
    method : str, Rule, function, list or dict, default "tep"
        The decoders, which all get the same noise. Each is a method of `decode`, "tree-ep", or a
        function of a `Code` and one received word. A dict gives them names.
    frames : int or None, default 10000
        The most words for each point. With None, only `errors` ends a point.
    rng : int or numpy.random.Generator, optional
        The seed, or the source of random numbers.

    Returns
    -------
    list of ErrorRate
        One for each point, and within it for each method.

    Other Parameters
    ----------------
    channel : {"bec", "bsc", "awgn"}, optional
        *The channel.* The points are erasure probabilities by default, or else flip probabilities,
        or Eb/N0 in decibels.
    max_iter : int, default 100
        *The channel.* The most iterations of a decoder in noise.
    errors : int, optional
        *What counts.* A point ends once every method has lost this many words.
    min_residual : int, default 1
        *What counts.* A word is lost if this many bits or more are wrong or erased. About n / 20
        leaves out the error floor.
    n : int, optional
        *Ensembles.* The length, with any punctured and shortened bits.
    frames_per_code : int, optional
        *Ensembles.* The words that each code gets, by default 128.
    workers : int, default 1
        *Long runs.* The number of threads, or -1 for all cores. It does not change the result.
    executor : concurrent.futures.Executor or distributed.Client, optional
        *Long runs.* Other processes or machines to run on. They do not change the result.
    path : str or path, optional
        *Long runs.* A file in which the counts are stored as they come. A later call goes on from
        them.
    label : str, default ""
        *Long runs.* Text for that file and for figures.
    progress : bool, default False
        *Long runs.* Whether to show a progress bar.

    Raises
    ------
    ValueError
        If nothing would end the run, or if `path` holds another task, or another rule of the same
        name.

    Warns
    -----
    UserWarning
        If a rule of your own sets a wrong bit. Such a word is lost, whatever `min_residual` is.

    Notes
    -----
    For word error rates on the erasure channel, `waterfall` and `error_curve` are far faster. See
    Figure 11 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> bp, tep = tl.simulate(tl.hamming_code(3), 0.3, ["bp", "tep"], frames=10_000, rng=1)
    >>> bp.frames, bp.errors > tep.errors
    (10000, True)
    """
    require_no_method(epsilons)
    source = Source(code, n)
    channels = as_points(epsilons, channel, source)
    points, methods = channels.parameters, as_methods(method, channels.kind)
    identities = {name: identity_of(name, decoder) for name, decoder in methods.items()}
    decoders = {name: m for name, m in methods.items() if not isinstance(m, str)}
    slow = [m for m in decoders.values() if isinstance(m, Rule) and not is_built_in(m)]
    if frames is None and errors is None:
        raise ValueError(
            Message("a run needs ", Keyword("frames"), " or ", Keyword("errors"), " to end")
        )
    most = MAX_FRAMES if frames is None else as_integer(frames, "frames", 1, MAX_FRAMES)
    enough = MAX_FRAMES if errors is None else as_integer(errors, "errors", 1)
    if frames is None and channels.has_a_perfect_channel():
        text = "no word is ever lost on a perfect channel, so it needs "
        raise ValueError(Message(text, Keyword("frames"), " to end"))
    max_iter, label = as_integer(max_iter, "max_iter", 1, 2**31), as_label(label, "label")
    setting = _setting(source, channels, min_residual, frames_per_code, max_iter)
    seed, results = as_seed(rng), {}
    total = None if errors else most * len(set(points))
    with (
        open_pool(workers, executor) as pool,
        closing(Journal(path, setting)) as journal,
        progress_bar(total, "frames", progress) as bar,
    ):
        if rng is None and journal.stored:
            (seed,) = journal.stored[-1].seeds
        require_same_rules(journal.stored, dict(identities), path)
        # The last of the user's rules moves the bar word by word, unless it runs elsewhere.
        pace = Pace(slow[-1], total, bar, progress) if slow and executor is None else None
        experiment = Experiment(source, channels, setting, decoders, max_iter, seed, pace)
        for point in dict.fromkeys(points):
            own = {
                name: ErrorRate(name, point, Counts(), setting, frozenset([seed]), label, rule=rule)
                for name, rule in identities.items()
            }
            others = {name: replace(rate, seeds=frozenset()) for name, rate in own.items()}
            for rate in journal.stored:
                if rate.parameter == point and rate.method in own:
                    if seed in rate.seeds:
                        own[rate.method] = replace(rate, label=label or rate.label)
                    elif rng is None:
                        others[rate.method] += rate
            bar.set_description(f"{point:g}")
            _run_point(experiment, pool, journal, bar, own, others, (most, enough))
            results[point] = [own[name] + others[name] for name in methods]
    return [rate for point in points for rate in results[point]]


def _run_point(
    experiment: Experiment,
    pool: Pool,
    journal: Journal,
    bar: Any,
    own: dict[str, ErrorRate],
    others: dict[str, ErrorRate],
    limits: tuple[int, int],
) -> None:
    """Add frames to `own` until, with those of `others`, they reach one of the limits."""

    def fewest(quantity: str) -> int:
        return min(getattr(own[name], quantity) + getattr(others[name], quantity) for name in own)

    def finished() -> bool:
        # After a torn line one method can be behind, and it first catches up.
        return fewest("errors") >= limits[1] and min(rate.frames for rate in own.values()) >= ahead

    ahead, point = max(rate.frames for rate in own.values()), next(iter(own.values())).parameter
    end = limits[0] - min(rate.frames for rate in others.values())
    size, done = experiment.chunk_size, finished()
    for name, rate in own.items():
        if rate.frames < end and not done:
            own[name] = _at_whole_chunk(rate, size, journal)
    bar.update(min(fewest("frames"), limits[0]))
    if done:
        return
    chunks = _chunks(point, {name: rate.frames for name, rate in own.items()}, end, size)
    misset, frames = Counter[str](), Counter[str]()
    with closing(pool.map(experiment, chunks)) as outcomes:
        for outcome, wrong in outcomes:
            misset.update(wrong)
            frames.update({name: counts.frames for name, counts in outcome.items()})
            if any(counts.frames < size for counts in outcome.values()):
                journal.flush()  # the totals that `_at_whole_chunk` will look for
            for name, counts in outcome.items():
                own[name] = replace(own[name], counts=own[name].counts + counts)
            journal.note([own[name] for name in outcome])
            bar.set_postfix_str(f"{fewest('errors')} errors", refresh=False)
            bar.update(0 if experiment.paced in outcome else counts.frames)
            if finished():
                break
    journal.flush()
    for name, count in (+misset).items():
        warn_caller(
            f"at {point:g}, the rule {name!r} set a wrong bit in {count:,} of {frames[name]:,} "
            "words; they count as lost"
        )


def _at_whole_chunk(rate: ErrorRate, size: int, journal: Journal) -> ErrorRate:
    """The totals before a last, short chunk, if the file has them.

    A chunk's noise depends on its length. So a run that goes on draws that chunk again, in full,
    and ends as one that was never stopped.
    """
    if rate.frames < size:
        return replace(rate, counts=Counts())
    before = journal.earlier(rate, rate.frames - rate.frames % size)
    return replace(rate, counts=before.counts) if before else rate


def _chunks(point: float, starts: dict[str, int], end: int, size: int) -> Iterator[Chunk]:
    start = min(starts.values())
    while start < end:
        stop = min(end, (start // size + 1) * size, *(s for s in starts.values() if s > start))
        yield Chunk(point, start, stop, tuple(name for name, s in starts.items() if s <= start))
        start = stop


def _setting(
    source: Source, points: Points, min_residual: int, frames_per_code: int | None, max_iter: int
) -> Setting:
    floor = as_integer(min_residual, "min_residual", 1, source.n)
    if frames_per_code is None:
        each = 0 if source.is_fixed else FRAMES_PER_CODE
    elif source.is_fixed:
        raise ValueError(
            Message(Keyword("frames_per_code"), " is for ensembles, got one fixed code")
        )
    else:
        each = as_integer(frames_per_code, "frames_per_code", 1, 10**9)
    kind, description = points.kind, source.description()
    digest = source.digest(kind, floor, each, *(points.bursts if kind in ERASING else [max_iter]))
    if points.bursts:
        description += " in bursts of {:g} that erase from {:g} to {:g}".format(*points.bursts)
    return Setting(description, source.n, kind, floor, each, digest, len(source.unsent[0]))
