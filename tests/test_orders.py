from fractions import Fraction

import pytest

import twosided as ts

CLEAN = "side,price,quantity\nseller,-2.5,1200\nseller,1030.25,150\nbuyer,40,1249\nbuyer,2000,100\n"
EXPECTED = ts.Market([-2.5] * 12 + [1030.25] * 2, [2000] + [40] * 12, price_range=(-2.5, 2000))
EUROPEAN = (
    "side;price;quantity\nseller;-2,5;1.200\nseller;1.030,25;150\nbuyer;40;1.249\nbuyer;2.000;100\n"
)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "orders.csv").write_bytes(text.encode(encoding))
        return ts.Market.from_csv(tmp_path / "orders.csv", **options)

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_encodings(read, encoding):
    text = CLEAN.replace("quantity", "Energía")
    assert read(text, encoding, quantity="energía", lot=100) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        EUROPEAN,
        EUROPEAN.replace(".", "\u202f").replace("-", "\u2212"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n,,\n\n"),
        CLEAN.replace(",", " , ").upper(),
        CLEAN.replace("seller", "Ask").replace("buyer", " BID"),
        CLEAN.replace("seller", "sell").replace("buyer", "buy"),
        CLEAN.replace("1200", '"1,200"').replace("1030", '"1,030').replace(".25", '.25"'),
        CLEAN.replace("1200", "1.2E+3").replace("1249", "1'249"),
        'Orders, "Monday; price list\n\n' + CLEAN,
        "sep=;\n" + EUROPEAN,
        CLEAN.replace("quantity", "quantity,note").replace("150", '150,"two\nlines"'),
    ],
)
def test_files_as_people_save_them(read, text):
    assert read(text, lot=100) == EXPECTED


def test_a_lot_takes_the_price_at_its_midpoint(read):
    text = (
        "side,price,quantity\nsell,3,6\nsell,1,4\nsell,2,1\nsell,4,4\nsell,9,0\nbuy,5,6\nbuy,8,8\n"
    )
    assert read(text, lot=10) == ts.Market([2, 4], [8], price_range=(1, 9))
    assert read(text, lot=0.5).shape == (30, 28)


def test_without_quantities_each_row_is_a_trader(read):
    market = read(
        "Tipo;Precio\nV;0,125\nC;18,030\nV;7\n", side="tipo", price="precio", seller="v", buyer="c"
    )
    assert (market.costs, market.values) == ((Fraction(1, 8), 7), (Fraction("18.03"),))
    assert read(CLEAN, quantity=None, price_range=(-5, 3000)).price_range == (-5, 3000)


def test_an_ambiguous_number_needs_the_decimal_mark(read):
    text = "side;price\nsell;1.250\nbuy;2000\n"
    with pytest.raises(ValueError, match="line 2: the price '1.250' could be 1.25 or 1250"):
        read(text)
    assert [read(text, decimal=mark).costs[0] for mark in ".,"] == [1.25, 1250]
    assert read(text.replace(";", ",")).costs == (1.25,)


def test_too_many_lots_are_refused_with_one_that_would_do(read):
    text = CLEAN.replace("1200", "3e15")
    with pytest.raises(ValueError, match="limit of 10,000 a side; lot=500000000000 would do"):
        read(text.replace("1249", "1e15"))
    assert read(text.replace("1249", "1e15"), lot=500000000000).shape == (6000, 2000)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "the file is empty"),
        ("PK\x03\x04", {}, "save the table as CSV"),
        ("title\nside,cost\nsell,1\n", {}, r"line 2 has \['side', 'cost'\]"),
        (CLEAN, {"quantity": "MW"}, "no header with the columns"),
        (CLEAN.replace("quantity", "Qty"), {}, "pass quantity='qty'"),
        (CLEAN.replace("quantity", "price"), {}, "more than once"),
        (CLEAN + "total,,2699\n", {}, "line 6: the side 'total'"),
        (CLEAN + "\nbuyer,,5\n", {}, "line 7: the price '' is empty"),
        (CLEAN + "buyer,7\n", {}, "line 6: the quantity '' is empty"),
        (CLEAN + "buyer,NaN,5\n", {}, "line 6: the price 'NaN' is not a plain number"),
        (CLEAN + "buyer,1 2,5\n", {}, "line 6: the price '1 2'"),
        (CLEAN + "buyer,7,-5\n", {}, "line 6: the quantity -5 is negative"),
        (CLEAN + "buyer,7,5,100\n", {}, "line 6: 4 cells under a header of 3"),
        (CLEAN.replace("\n", ",\n") + "buyer,7,5,100\n", {}, "line 6: 4 cells under a header of 3"),
        (CLEAN + 'buyer,"7,5",1\n', {}, "line 6: .* as '-2.5' on line 2 makes '.' the decimal"),
        (
            'side,price,note\nsell,1,"a\nbuy,2,b\nbuy,3,c"\nbuy,4,d\n',
            {},
            "line 2: a quote is not closed",
        ),
        (CLEAN.replace("buyer", "seller"), {}, "no buyer orders"),
        (CLEAN, {"lot": 0}, "lot must be above 0"),
        (CLEAN, {"lot": 10**6}, "under half of lot"),
        (CLEAN, {"lot": 1, "quantity": None}, "no quantity column"),
        (CLEAN, {"price_range": (0, 3000)}, "line 2: the price -2.5 is outside"),
        (CLEAN, {"seller": "x", "buyer": "X"}, "different labels"),
        ("side,price\nsell,1\nbuy,1\n", {}, "pass price_range"),
    ],
)
def test_a_wrong_table_names_the_line_and_the_cause(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)
