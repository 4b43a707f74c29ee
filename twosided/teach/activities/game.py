"""Be the platform: post prices to a market that you cannot see, or to an adversary."""

import json
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..._support import checks
from ...algorithms.built_in import FIXED_RULES as RULES
from ...mechanisms import Offer, within
from ...sweeps import Sweep
from ..loops import Game, play
from ..rounds import Round, names
from ..text import html_table, label
from ..zoom import typed
from . import grips
from .form import Form, price, whole
from .settings import HORIZON, OPENING, SETTINGS, Setting, idle_loss, market_of, regret
from .settings import hidden as hidden

LONGEST = 1000  # rounds posted one by one
FIELDS = {
    "single": {"price": "price"},
    "two-price": {"sellers": "price for sellers", "buyers": "price for buyers"},
    "segmented": {"price": "price", "second": "second price"},
}
Prices = list[list[str | None]]  # an offer as text


class Played(NamedTuple):
    """All that there is to know of a game."""

    against: str
    T: int
    number: int
    offers: list[Prices]
    kept: bool = False

    @property
    def setting(self) -> Setting:
        return SETTINGS[self.against]

    @property
    def over(self) -> bool:
        return self.kept or len(self.offers) >= self.T

    def rounds(self) -> list[Round]:
        """The rounds so far, on a market that explains them; then one with no offer, if any."""
        setting, offers = self.setting, [Offer(*each) for each in self.offers]
        if setting.adversary:
            opponent = setting.adversary.game(self.T)
            for offer in offers:
                opponent.answer(offer)
            left = self.T - len(offers) if self.kept else 0
            while left:
                sweep = Sweep(offers[-1:], [opponent.answer(offers[-1])], left - 1)
                left -= 1 + (opponent.skip(sweep) if sweep.repeats else 0)
        market = opponent.reveal() if setting.adversary else market_of(setting, self.number)

        def replay(game: Game) -> None:
            for t, offer in enumerate(offers, 1):
                post = game.keep if self.kept and t == len(offers) else game.post
                post(*(dict(enumerate(menu.spread(), 1)) for menu in offer.menus))
            game.keep(None)

        return play(replay, market, self.T, objective=RULES[setting.rival].objective)


def _field(form: Form, setting: Setting, trader: str) -> str:
    """Which box holds a trader's price."""
    if setting.mechanism == "two-price":
        return "sellers" if trader[0] == "S" else "buyers"
    apart = setting.mechanism == "segmented" and form.values.get(f"apart {trader}")
    return "second" if apart else "price"


def _offer(form: Form, setting: Setting) -> Offer | None:
    """Add the controls of the next offer, and read it."""
    fields, move = FIELDS[setting.mechanism], grips.move(form)
    sides = [[names(side, [i]) for i in range(size)] for side, size in enumerate(setting.shape)]
    form.row()
    for name, words in fields.items():
        opening = "" if name == "second" else typed(OPENING)
        form.add("text", name, words, opening, enter="post", placeholder="no offer")
    if setting.mechanism == "segmented":
        form.row()
        hint = "Those who are ticked get the second price, or no offer if it is empty:"
        form.add("words", "groups", default=hint)
        for trader in sides[0] + sides[1]:
            form.add("check", f"apart {trader}", trader)
    read = partial(price, name="a price")
    prices = {name: form.read(name, read) if form.values[name].strip() else None for name in fields}
    if move:
        name = _field(form, setting, move.trader)
        prices[name] = new = move.to(prices[name])
        form.errors.pop(name, None)
        form.values[name] = typed(new)
        paid, asked = prices.get("sellers"), prices.get("buyers")
        if paid is not None and asked is not None and paid > asked:  # it pushes the other along
            prices.update(sellers=new, buyers=new)
            form.values.update(sellers=typed(new), buyers=typed(new))
    form.row()
    form.button("post", "Post")
    form.button("keep", "Keep to the end")
    with form.blaming("post"):
        offer = Offer(*([prices[_field(form, setting, each)] for each in side] for side in sides))
        return None if form.errors else offer
    return None


def _begun(form: Form) -> Played:
    """The game in hand. While it is under way, another setting or horizon waits for "New game"."""
    stored = form.add("hidden", "played")
    old = Played(*json.loads(stored)) if stored else None
    if form.values.get("against") not in SETTINGS:
        form.values["against"] = next(iter(SETTINGS))
    form.values.setdefault("T", label(HORIZON))
    T = form.read("T", lambda text: whole(text, "the number of rounds", checks.MAX_T))
    asked = Played(form.values["against"], T or HORIZON, old.number if old else 1, [])
    other, choice = old and T and asked[:2] != old[:2], json.dumps(asked[:2])
    just_chosen, form.values["choice"] = form.add("hidden", "choice") not in ("", choice), choice
    if old and old.offers:
        form.afresh = bool(T and (form.action == "new" or (other and old.over and just_chosen)))
        if not form.afresh:
            form.note = "This game stays as it is. Press “New game” for the other." * bool(other)
            return old
    if form.action == "new" or (old and old.against != asked.against):
        offer = ("price", "second", "sellers", "buyers", "apart")
        form.values = {k: v for k, v in form.values.items() if not k.startswith(offer)}
    return asked._replace(number=asked.number + (form.action == "new"))


def game(form: Form) -> str | None:
    played, offer, t = _begun(form), None, None
    if not played.over:
        first = len(form.rows)
        offer = _offer(form, played.setting)
        if offer and form.action.startswith(("post", "keep", "drop ")):
            played = _posted(form, played, offer)
        if played.over:
            del form.rows[first:]
            form.values["round"] = str(len(played.offers))
    if played.over:
        t = form.round(len(played.offers))
    form.work = form.values["played"] = json.dumps(played)
    form.about = f"{played.against}, game {played.number}, after offer {len(played.offers)}"
    form.picture()
    form.choice("against", "play", list(SETTINGS))
    form.add("text", "T", "rounds")
    form.button("new", "New game")
    grips.add_zoom(form)
    if t:
        return _ended(form, played, t)
    return _playing(form, played, offer) if offer else None


def _posted(form: Form, played: Played, offer: Offer) -> Played:
    if len(played.offers) >= LONGEST and form.action != "keep":
        form.errors["post"] = f"after {LONGEST:,} rounds by hand, an offer has to be kept"
        return played
    texts = [[None if p is None else str(p) for p in menu.spread()] for menu in offer.menus]
    return played._replace(offers=[*played.offers, texts], kept=form.action == "keep")


def _history(rows: list[dict[str, object]]) -> str:
    return f'<div class="history">{html_table(rows[::-1])}</div>' if rows else ""


def _playing(form: Form, played: Played, offer: Offer) -> str:
    *past, coming = played.rounds()
    # All that is known, and the answers too if this is the offer that was last posted.
    t = past[-1].t if past and past[-1].offer == offer else 0
    now = replace(coming, offer=offer, t=t, repeats=1, secret=True)
    aim = "profit" if now.objective == "profit" else "gains from trade"
    rows = [{k: v for k, v in each.row().items() if k != "loss"} for each in past]
    return (
        f'<p class="score">Round {coming.t} of {label(played.T)}, for the most {aim}. '
        f"{played.setting.task}</p>{grips.draw(form, now)}"
        "<p>Drag an arrow and let go to post its price. When you are content, keep it to the end, "
        f"and your regret is revealed.</p>{_history(rows)}"
    )


def _ended(form: Form, played: Played, t: int) -> str:
    setting, rounds = played.setting, played.rounds()
    market, yours, adversary = rounds[0].market, rounds[-1].regret, setting.adversary
    facing = "against the same adversary" if adversary else "on this market"
    where, theirs = "on this market", regret(setting, market, played.T)
    if adversary and within(RULES[setting.rival].mechanism or "segmented", adversary.mechanism):
        where, theirs = facing, regret(setting, adversary, played.T)
    elif adversary:
        where += ", with the groups that you were not allowed"
    idle = played._replace(offers=[[[str(OPENING)] * size for size in setting.shape]], kept=True)
    nothing = played.T * idle_loss(setting, idle.rounds()[0].market)
    rival = setting.rival[0].upper() + setting.rival[1:]
    rows = [{**now.row(), "round": f"{now.t} on" if now.repeats > 1 else now.t} for now in rounds]
    verdict = "You win." if yours < theirs else "A draw." if yours == theirs else "The rule wins."
    return (
        f'<p class="score">{verdict} Your regret is <b>{label(yours)}</b>. '
        f"{rival} has <b>{label(theirs)}</b> {where}. "
        f"To post {typed(OPENING)} in every round loses <b>{label(nothing)}</b> {facing}."
        f"</p>{grips.draw(form, rounds[t - 1], grips=False)}{_history(rows)}"
    )
