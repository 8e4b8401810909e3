"""One HTML page for a board: the finding, the parts that the planner chose, and an appendix. It needs no internet."""

from base64 import b64encode
from collections.abc import Iterator
from datetime import date
from html import escape

import pandas as pd
from jinja2 import Environment

from tnd_core.analysis.accounts import account_remarks
from tnd_core.analysis.comparison import comparison_caveat, fair_comparison
from tnd_core.analysis.difference import Difference
from tnd_core.analysis.scenarios import about_its_subject
from tnd_core.outputs import answer, findings, labels, plan_findings, tables
from tnd_core.outputs.contents import Contents
from tnd_core.outputs.figures import charts_of, maps_of
from tnd_core.outputs.files import svg_text
from tnd_core.outputs.maps.live import asset, base_json, layer_json, legend_html

Html = Iterator[str]

_LISTED, _ZONES_LISTED = 15, 5
_DETAIL = {
    "mpkst_hubs": "Hubs of the tree, before any extra links",
    "mpkst_links": "Busiest links of that tree",
    "extra_links": "Extra links",
    "worst_detours": "Pairs with the worst detours, before any extra links",
    "hub_confidence": "How often each hub comes back in samples of the trips",
    "link_confidence": "The links that come back least often",
    "unmatched_ids": "Ids that match no zone or stop",
    "designed_plan_lines": "The planned lines",
    "service_day": "The service day",
}


def report_html(contents: Contents) -> str:
    if (study := about_its_subject(contents.study)) is not contents.study:
        contents = Contents(study)
    report, chosen = _Report(contents), contents.settings.report_parts
    finding = "".join(report.finding())

    def sections(*names: str) -> list[tuple[str, str]]:
        made = ((labels.REPORT_PARTS[name], "".join(getattr(report, name)())) for name in names if name in chosen)
        return [(title, html) for title, html in made if html]

    if contents.plan_difference:
        body, network = sections("lines"), sections("figures", "match", "gains", "prices", "detours")
        body += [("The network of links", report.from_lines_to_network()), *network] if network else []
        body += sections("scenarios")
    else:
        body = sections("figures", "match", "gains", "prices", "lines", "scenarios", "detours")
    appendix = [("Appendix: data and method", "".join(report.method())), *sections("maps", "tables")]
    account = study.problem.account
    trips = f"{labels.amount(account.used)} {'synthetic ' * account.synthetic}{'estimated ' * account.estimated}trips"
    about = [f"{study.problem.zones:,} zones", trips]
    return (
        Environment(autoescape=True)
        .from_string(asset("report.html"))
        .render(
            title=contents.settings.title.strip() or f"A transit network for {study.name}",
            about=" · ".join(filter(None, [study.name, *about, contents.trips_in_use, f"{date.today():%d %B %Y}"])),
            finding=finding,
            body=body,
            appendix=appendix,
            city=base_json(study.problem),
            layers=report.layers,
            asset=asset,
        )
    )


def _text(*paragraphs: str | None, style: str = "") -> str:
    return "".join(f'<p class="{style}">{escape(labels.without_flags(text))}</p>' for text in paragraphs if text)


class _Report:
    """Each part gives its HTML, or nothing where the study has nothing for it. A map is drawn once."""

    def __init__(self, contents: Contents) -> None:
        self._contents, self._study, self._problem = contents, contents.study, contents.study.problem
        self._maps, self._charts, self._tables = maps_of(contents), charts_of(contents), contents.tables
        self.layers: list[str] = []

    def _map(self, name: str | None) -> str:
        if name not in self._maps:
            return ""
        title, layer = self._maps.pop(str(name))
        self.layers.append(layer_json(self._contents.geography, layer))
        return f'<figure><h3>{escape(title)}</h3><div class="map"></div>{legend_html(layer)}</figure>'

    def _chart(self, name: str) -> str:
        title, chart = self._charts[name]
        svg = b64encode(svg_text(chart.properties(width=520)).encode()).decode()
        image = f'<img alt="{escape(title)}" src="data:image/svg+xml;base64,{svg}">'
        return f"<figure><h3>{escape(title)}</h3>{image}</figure>"

    def _table(self, text: pd.DataFrame, title: str = "") -> str:
        html = f"<h3>{escape(title)}</h3>" * bool(title) + tables.table_html(text, self._contents.trips_in_use)
        return f"<figure>{html}</figure>" if len(text) <= _LISTED else html

    def finding(self) -> Html:
        """One verdict: on the lines where today's are known, and otherwise on the network."""
        contents, study = self._contents, self._study
        lines, plan, today = contents.plan_difference, study.plan, study.todays_plan
        if lines and plan and today:
            of_scenario = f" of the scenario {contents.settings.subject}" * contents.about_a_scenario
            verdict = answer.verdict(lines, labels.PLANS["designed"] + of_scenario, labels.PLANS["existing"])
            cost = plan_findings.yearly_costs(plan, today, study.operation)
            yield _text(f"{verdict} {cost} {plan_findings.new_ground(plan, today)}")
            if cautions := plan_findings.cautions(study):
                yield f"<aside>{_text(*cautions)}</aside>"
            yield _text(f"{answer.winners_and_losers(lines)} {plan_findings.OTHER_LOSERS}")
        else:
            yield _text(*self._network_finding())
        yield self._map("designed_plan" if lines else contents.proposal or next(iter(self._maps)))
        yield f"<aside><h3>Bear in mind</h3>{_text(*self._caveats())}</aside>"

    def from_lines_to_network(self) -> str:
        return _text(plan_findings.TWO_RESULTS, *self._network_finding()) + _text(answer.FREE_CHANGES, style="small")

    def _network_finding(self) -> list[str]:
        contents, study, titles, today = self._contents, self._study, self._contents.titles, self._study.roles.existing
        links, proposed, match, told = contents.difference, contents.proposed, contents.match, []
        if links and proposed and contents.proposal and contents.baseline:
            about = [answer.verdict(links, titles[contents.proposal], titles[contents.baseline])]
            about += [answer.links_summary(links)] * bool(today)
            told += [" ".join([*about, answer.hub_summary(proposed)])]
            told += [answer.winners_and_losers(links)] * bool(today and not contents.plan_difference)
        elif proposed and contents.proposal:
            told += [f"{titles[contents.proposal]} is shown below. {answer.hub_summary(proposed)}"]
        if match and match.first and match.steps[match.first - 1].network == proposed:
            told += ["The mean trips are alike by design: links were added to a tree until it matched today."]
        elif match and not (match.first == 0 and match.base == proposed):
            told += [answer.match_summary(match, titles[contents.base])]
        if study.plan and proposed:
            told += [plan_findings.own_links(study.plan, proposed, study.extra_links)]
        if not today:
            told += ["Today's network was not given, so this report cannot say whether the design is better than it."]
        if study.solution and self._built_on_the_tree():
            firmness, whose = answer.price_summary(study.solution.network, study.prices), self._whose_hubs()
            told += [f"{whose} {firmness} {answer.TREE_ONLY}" if firmness and whose else firmness]
        return told

    def _whose_hubs(self) -> str:
        """Said before any price, as the proposal's own hubs can be others."""
        if self._study.solution and self._contents.proposed == self._study.solution.network:
            return ""
        tree = answer.in_a_sentence(self._contents.titles["mpkst"])
        tree += ", before any links were added" * self._built_on_the_tree()
        return f"The proposal's own hubs were not tested. What follows are the hubs of another network: {tree}."

    def _built_on_the_tree(self) -> bool:
        solution, proposed = self._study.solution, self._contents.proposed
        return bool(solution and proposed and set(solution.network.links) <= set(proposed.links))

    def _caveats(self) -> list[str]:
        study, account = self._study, self._problem.account
        told = ["The outlines and trips are synthetic: they show the method, not real travel."] * account.synthetic
        told += [answer.in_brief(note) for note in account.notes if account.estimated and "an estimate" in note]
        told += [f"About the files: {answer.in_brief(warning)}" for warning in account.warnings]
        told += [f"About today's network: {answer.in_brief(warning)}" for warning in study.today_warnings]
        told += [findings.rules_summary(self._problem, study.rules)]
        told += findings.rule_warnings(
            self._problem, study.rules, study.roles.edited if self._contents.proposal == "edited" else None
        )
        told += [] if self._contents.plan_difference else plan_findings.cautions(study)
        if any("left out" in warning for warning in study.today_warnings):
            told.append("With those links, today's network could be longer, and its trips shorter, than is shown.")
        if study.plan and study.timetable:
            told += [plan_findings.todays_period(study.timetable), plan_findings.perceived(study.plan.service)]
        if study.plan and not study.plan.service.checks_capacity:
            told.append("It is not checked that the passengers fit into the vehicles.")
        if self._contents.about_a_scenario and not study.solution and "prices" in self._contents.settings.report_parts:
            told.append("The hubs are not priced, as this scenario is not built on the present best tree and rules.")
        if self._problem.known.geodesic:
            told.append("Distances are straight lines between the zones' centres, not along the streets.")
        told += [] if self._contents.plan_difference else [answer.FREE_CHANGES]
        return [*told, "The trips are taken as given: a better or worse service does not change them."]

    def figures(self) -> Html:
        contents, study = self._contents, self._study
        if contents.difference and contents.proposal and contents.baseline:
            pair = (contents.proposal, contents.baseline)
            names = (
                labels.short_name(name, contents.unit) if name in labels.NETWORKS else contents.titles[name]
                for name in pair
            )
            yield self._table(tables.difference_text(contents.difference, *names))
            yield _text(
                f"Passenger-{contents.unit} are the lengths of all trips through the network, added up.", style="small"
            )
        if study.rules and study.roles.mpkst and study.roles.free:
            yield _text(findings.rules_cost(study.roles.mpkst, study.roles.free))
        yield _text(*(findings.target_summary(verdict, contents.unit) for verdict in study.targets))
        yield self._map(contents.proposal)
        if "changes_from_today" in self._maps:
            yield self._map("changes_from_today") + _text(answer.COVERED, style="small")

    def match(self) -> Html:
        if match := self._contents.match:
            why = (
                "A longer network gives shorter trips, so a fair match holds the two at the same result for passengers."
            )
            told = answer.match_summary(match, self._contents.titles[self._contents.base])
            yield f"<figure>{_text(f'{why} {told}')}{self._chart('fair_match')}</figure>"

    def gains(self) -> Html:
        if difference := self._contents.difference:
            yield from self._gains(difference, "zone_gains", self._contents.titles[str(self._contents.proposal)])

    def _gains(self, difference: Difference, shaded: str, design: str) -> Html:
        yield _text(f"On {answer.in_a_sentence(design)}, {answer.winners_and_losers(difference)}") + self._map(shaded)
        zones, gains = difference.zones, difference.gains
        losing = (gains < -1e-9) | (zones.get("lost_trips", 0) > 0)
        for title, rows in (("lose", zones[losing]), ("gain", zones[~losing & (gains > 1e-9)][::-1])):
            if len(rows):
                text = tables.as_text(rows.head(_ZONES_LISTED), self._problem)
                some = f" most, of {len(rows):,} that {title}" * (len(rows) > _ZONES_LISTED)
                yield self._table(text, f"The zones that {title}{some}")

    def prices(self) -> Html:
        if (solution := self._study.solution) and (prices := self._study.prices):
            yield _text(self._whose_hubs(), answer.price_summary(solution.network, prices)) + self._chart("prices")
            yield _text(answer.price_caveat(solution.network, prices), style="small")

    def lines(self) -> Html:
        if set(self._contents.plans) - {"existing_plan"}:  # today's lines alone answer nothing
            yield self._table(tables.comparison_text(self._tables["plans"], self._problem))
            yield _text(plan_findings.uneven_speeds(self._contents.compared_plans))
            shared = plan_findings.shared_trips(list(self._contents.plans.values()))
            cautions = plan_findings.cautions(self._study)
            yield _text(
                shared, *(text for text in plan_findings.of_study(self._study) if text not in cautions), style="small"
            )
            operation = self._study.operation
            cost = f"Yearly cost assumes {operation.hourly_cost:g} for a vehicle-hour, in local money, "
            cost += f"and {operation.days_a_year:g} days. It pays for the peak's vehicles, and for fewer when "
            cost += "headways are longer, so equal fleets cost the same."
            yield _text(cost, style="small") + self._map("designed_plan")
        if self._contents.plan_difference:
            yield from self._gains(self._contents.plan_difference, "minute_gains", labels.PLANS["designed"])

    def scenarios(self) -> Html:
        if "scenarios" in self._tables:
            scores = self._tables["scenarios"]
            remarks = _text(*findings.scores_remarks(self._study, scores), style="small")
            yield f"<figure>{tables.table_html(tables.scores_text(scores, self._problem))}{remarks}</figure>"

    def detours(self) -> Html:
        yield _text(f"{labels.DETOUR} The higher a curve, the better the network.")
        yield self._chart("detours_by_trips") + self._map("zone_detours")

    def method(self) -> Html:
        study, contents = self._study, self._contents
        networks = dict(study.results() or contents.compared)
        if contents.proposal and contents.proposal not in networks:
            networks[contents.titles[contents.proposal]] = contents.networks[contents.proposal]
        yield self._table(tables.comparison_text(fair_comparison(networks), self._problem), "Every network")
        yield _text(
            comparison_caveat(networks),
            f"{labels.acronyms(contents.unit)} {labels.DETOUR} {findings.RULES_CAVEAT * bool(study.rules)}",
            findings.search_summary(study.solution) if study.solution else None,
            style="small",
        )
        yield self._table(tables.as_text(self._tables["account_of_trips"], self._problem), "What became of the trips")
        caveats = self._caveats()
        account = self._problem.account
        remarks = (*account.warnings, *account_remarks(account), *study.today_warnings, *study.today_notes)
        yield _text(*(remark for remark in remarks if remark not in caveats), style="small")
        yield "<h3>Settings</h3>" + tables.table_html(tables.as_text(self._tables["settings"], self._problem))

    def maps(self) -> Html:
        yield from map(self._map, list(self._maps))

    def tables(self) -> Html:
        for name, title in _DETAIL.items():
            rows = self._tables.get(name, pd.DataFrame()).iloc[int(name == "extra_links") :]
            if len(rows):
                shown = rows if name.endswith(("lines", "day")) else rows.head(_LISTED)
                shown = shown.drop(columns="bound_ratio", errors="ignore")
                more = f": the first {len(shown)} of {len(rows):,}" * (
                    len(shown) < len(rows) and name != "worst_detours"
                )
                yield self._table(tables.as_text(shown, self._problem), title + more)
