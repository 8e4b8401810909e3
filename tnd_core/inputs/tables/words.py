"""What a column's name suggests that it holds."""

import re

from tnd_core.inputs.tables.ids import loose_key

Words = frozenset[str]


def word_set(text: str) -> Words:
    return frozenset(loose_key(word) for word in text.split())


ORIGIN = word_set(
    "origin origem origen orig o from start board on entry pickup source src home "
    "von desde herkomst depart partenza quelle 起点 出发"
)
DESTINATION = word_set(
    "destin dest d to end alight off exit dropoff target dst work nach ziel hasta bestemming arriv 终点 到达"
)
TRIP_ORIGIN = word_set("origin origem origen orig o")  # and not a home, or a stop on the way
TRIP_DESTINATION = word_set("destin dest d")
COUNT = word_set(
    "trips count counts passengers pax demand flow flows volume journeys rider rides weight total n freq "
    "frequency viajes viagens voyages fahrten anzahl 客流"
)
WEIGHT = word_set(
    "weight wt wgt wght fctr expfac expans expfactor factor fator fex fe peso poids gewicht hochrech wttrdfin"
)
LONGITUDE = word_set("lon lng long longitud x easting xcoord 经度")
LATITUDE = word_set("lat latitud y northing ycoord 纬度")
DEGREES = word_set("lon lng long longitud lat latitud")
DATE = word_set("date day fecha data datum 日期")
CLOCK = word_set("time timestamp hour hr hora heure zeit 时间")
WHEN = DATE | CLOCK | word_set("month year period")
DURATION = word_set("travel duration minutes seconds wait")
CARD = word_set("card smartcard cardid pan token serial tarjeta cartao carte karte user customer 卡号")
IDENTIFIER = word_set("id ids no nr num number code key ref index ind idx row hash")
KIND = word_set("type class category kind mode product status group tipo")
EVENT = word_set("event action transaction txn tap activity")
PLACE = word_set("zone zona taz suburb district division stop station estacion node name nombre nome locality")
ROW_COUNTER = word_set("fid objectid oid gid index rowid")
MEASURE = word_set("distance dist length km m metres meters miles time minutes min mins duration seconds cost fare")
SERVICE = word_set("route line vehicle run direction trip")
MONEY = word_set("amount paid price balance fare cost revenue age remaining")
_BESIDE_A_COUNT = word_set("number num no nb nbr of od sum daily weekly weekday avg average mean person trip all")
BOARDINGS = word_set("board ons on entries entry origins production departures")
ALIGHTINGS = word_set("alight offs off exits exit destinations attraction arrivals")
TAP_ON = word_set("on in entry entries enter board checkin tapon touchon entrada subida einst instap 入站 进站")
TAP_OFF = word_set("off out exit alight checkout tapoff touchoff salida saida bajada ausst uitstap 出站")
PEOPLE = word_set("people population pop persons residents inhabitants households hh einwohner habitants poblacion")
JOBS = word_set("jobs employment emp employees workplaces emplois empleos empregos arbeitsplatze")
ROUTE = word_set("route line linie ligne linea linha")
RATE = word_set("density share percent pct rate ratio per mean median avg income")
AVERAGE = word_set("average avg mean typical daily promedio moyenne durchschnitt")
RECORD = word_set("rider person respondent response survey interview passenger record trip")
OF_A_RIDER = word_set("transfer xfer leg legs stops zones vehicle veh car cars household hh child bike age income size")
ANY_HEADING = ORIGIN | DESTINATION | COUNT | LONGITUDE | LATITUDE | WHEN | CARD | IDENTIFIER | PLACE | MEASURE

TOTALS = (
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "total general",
    "totale",
    "totaal",
    "summe",
    "gesamt",
    "合计",
    "总计",
    "итого",
)


_WHOLE = word_set(
    "all alle tous toutes todos todas tutti insgesamt zusammen ensemble razem ogółem yhteensä всего 全部 総数"
)


def _tokens(name: str) -> list[str]:
    """The words of a name, which may be run together as in OriginZone2."""
    return loose_key(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\D)(?=\d)", " ", name)).split()


def suggests(name: str, words: Words) -> bool:
    """Whether `name` has one of `words`. Short words must stand alone: 'on' is not in 'station'."""
    return any(
        token == word or (len(word) > 3 and _at_edge(token, word)) or (not word.isascii() and word in token)
        for token in _tokens(name)
        for word in words
    )


def _at_edge(token: str, word: str) -> bool:
    if token in ("county", "country", "discount", "account", "tripid"):  # these only look like counts
        return False
    return token.startswith(word) or token.endswith(word)


def names_a_count(name: str) -> bool:
    """'Total trips' does. 'Transfer count' may count something else."""
    return all(token in _BESIDE_A_COUNT or suggests(token, COUNT) for token in _tokens(name)) and suggests(name, COUNT)


def names_a_label(name: str) -> bool:
    """'Rider id' and 'passenger type' do, though they have the word for a count. 'No of trips' does not."""
    last = (_tokens(name) or [""])[-1]
    return last in IDENTIFIER - {"number", "num", "no", "nr"} | KIND | PLACE | {
        "seq",
        "sequence",
        "rank",
        "flag",
        "year",
    }


def names_a_card(name: str) -> bool:
    return suggests(name, CARD) and not suggests(name, KIND | COUNT | WHEN | PLACE)


def names_a_whole(label: str) -> bool:
    """Whether a category is called the sum of the others, as "All modes" is. Its sums must bear that out."""
    return is_total(label) or bool(_WHOLE.intersection(loose_key(label).split()[:1]))


def is_total(label: str) -> bool:
    key = loose_key(label)
    return key in TOTALS or key.startswith("total ") or key.endswith(" total")
