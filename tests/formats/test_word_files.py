import gzip
import io

import numpy as np
import pandas as pd
import pytest
from layouts import text, written

from teplinalg.formats import words
from teplinalg.formats.request import FormatError, Request
from teplinalg.formats.text.characters import as_text, content_lines, stream_lines

Y = np.random.default_rng(1).integers(-1, 2, (40, 7))
TITLES = [f"bit {index}" for index in range(7)]


def read(data, reader=words.read_words):
    batches = list(reader(io.BytesIO(data), 7, Request()))
    return np.concatenate([batch for batch, _ in batches]), [
        n for _, lines in batches for n in lines
    ]


@pytest.mark.parametrize("reader", [words.read_words, words.read_llrs])
@pytest.mark.parametrize(
    "data",
    [
        written(np.savetxt, Y),
        written(np.savetxt, Y, delimiter=",", header="received", footer="end"),
        written(np.savetxt, Y, fmt="%.1f", delimiter=";").replace(b".", b","),
        written(np.savetxt, Y).replace(b"e", b"D"),
        gzip.compress(text(Y)),
        text([["Received words"], TITLES, *Y], "\t"),
        pd.DataFrame(Y).to_csv().encode(),
        pd.DataFrame(Y).to_csv(index=False).encode(),
        pd.DataFrame(Y * 1.0, columns=TITLES).to_csv().encode("utf-16"),
        text(Y, ",", "sep=,\n").replace(b"-", "\u2212".encode()),
    ],
)
def test_words_as_people_save_them(data, reader, monkeypatch):
    monkeypatch.setattr(words, "_BATCH_WORDS", 16)
    found, lines = read(data, reader)
    assert np.array_equal(found, Y)
    assert np.diff(lines).tolist() == [1] * 39


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"1 0 2 1 0 1 1", "line 1: expected 0, 1 or ., got '2'"),
        (b"1,0,,1,0,1,1", "line 1: expected 0, 1 or ., got an empty cell"),
        (b"1.0 0.5 0 1 0 1 1", "got '0.5'"),
        (b"xxxx1x0\n1011010", "line 1: expected 0, 1 or ., got 'x'"),
        (b"1011010\nsome text\n", "line 2"),
        (b"1011010\n" + b"1 " * 10**6, "line 2: expected .* characters at most"),
        (b"-,-,-,-,-,-,-\n1,0,1,1,0,1,0", "line 1: expected 0, 1 or ., got '-'"),
        (b"A title", "got none"),
        (b"1011010\n\0\0\0", "binary data"),
        ("1011010\n".encode("utf-16") + b"\0\xdc1\0", "the text is damaged after line 0"),
        (b"101101", "expected a word of 7 bits, got 6"),
        (b"the first received word: 1?11010\n1011010", "line 1: there is text beside"),
        (b"Words\n1 0 -1 1 0 1 0 is the first of the words\n1011010", "line 2: there is text"),
        (b"the first received word,1,0,1,1,0,1,0\n1,0,1,1,0,1,0", "line 1: there is text"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_cause_is_named(data, message):
    with pytest.raises(FormatError, match=message):
        read(data)


def test_titles_in_another_order_give_a_warning():
    with pytest.warns(UserWarning, match="line 1: .* from left to right"):
        assert np.array_equal(read(text([TITLES[::-1], *Y], ","))[0], Y)


def test_a_file_is_read_only_as_far_as_the_words_are_used():
    file = io.BytesIO(b"1011010\n" * 10**6)
    batch, _ = next(words.read_words(file, 7, Request()))
    assert len(batch) < 10**4
    assert file.tell() < 3 * 10**6


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("size", [4, 5, 7])
def test_lines_are_the_same_wherever_the_pieces_end(encoding, size):
    data = "# é\r\n1\xa00\r\r\n\r\n0 1 % –\r1 1\n\n0 0\r".encode(encoding)  # noqa: RUF001
    pieces = (data[start : start + size] for start in range(0, len(data), size))
    assert list(stream_lines(pieces, 100)) == content_lines(as_text(data))


def test_a_labelled_first_line_of_llrs_is_not_dropped():
    data = b"the ratios of the first word: 1.5 -2 3e-1 inf 0 4 -1\n" + text(Y)
    with pytest.raises(FormatError, match="line 1: there is text beside"):
        read(data, words.read_llrs)


def test_a_number_in_a_title_is_no_short_word():
    batch, _ = next(words.read_words(io.BytesIO(b"100 received words\n1?0\n"), 3, Request()))
    assert batch.tolist() == [[1, -1, 0]]
    with pytest.raises(FormatError, match="text beside"):
        next(words.read_words(io.BytesIO(b"received word: 100\n1?0\n"), 3, Request()))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 2 3", "expected 7 LLRs, got 3"),
        ("1 2 3 nan 5 6 7", "got 'nan'"),
        ("1 2 3 - 5 6 7", "got '-'"),
        ("1 2 3 4x 5 6 7", "got '4x'"),
    ],
)
def test_what_is_no_llr_is_named(line, message):
    with pytest.raises(FormatError, match=f"line 2: .*{message}"):
        read(f"1 2 3 4 5 6 7\n{line}".encode(), words.read_llrs)


def test_each_line_of_llrs_may_have_its_own_separator_and_infinities():
    data = "-∞\t1D0\t\t3\t4\t5\t6\t∞\n-inf,1,3,4,5,6,inf\n".encode()
    assert read(data, words.read_llrs)[0].tolist() == [[-np.inf, 1, 3, 4, 5, 6, np.inf]] * 2


def test_a_batch_of_long_words_stays_small():
    batches = words.read_llrs(io.BytesIO((b"1 " * 2**15 + b"\n") * 20), 2**15, Request())
    assert [len(batch) for batch, _ in batches] == [8, 8, 4]


def test_a_line_may_have_100_characters_for_each_bit():
    line = (b"1" + b" " * 98) * 30_000
    ((batch, _),) = words.read_words(io.BytesIO(line), 30_000, Request())
    assert batch.sum() == 30_000
