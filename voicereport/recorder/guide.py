"""Leads through a protocol in the terminal, one take after another."""

import math
from collections.abc import Callable, Collection
from contextlib import closing
from pathlib import Path

from rich.console import Console
from rich.live import Live
from rich.padding import Padding
from rich.text import Text

from voicereport.analysis.calibration import LEVELS_DB
from voicereport.audio.load import Selection
from voicereport.pipeline.pipeline import Pipeline
from voicereport.recorder import checking
from voicereport.recorder.folder import Draft, Folder
from voicereport.recorder.meter import Meter
from voicereport.recorder.microphone import Microphone
from voicereport.recorder.protocol import CALIBRATION, LABELS, QUIET, Step
from voicereport.text import printable

GO, REPEAT, KEEP, NEXT, FINISH = " ", "r", "k", "n", "q"
REFRESH_S = 0.05
QUIET_S = 3  # the quiet room is recorded for this long,
LONGEST_S = 180  # and any other take for no longer than this
SHORTEST_S = 0.5  # a key before this has bounced, or is being held down
TAIL_S = 0.25  # after the key, for the sound that is still in the device's buffer
OVERRUN = "The computer lost some samples. Close other programs."


class Guide:
    """`pressed` waits up to so many seconds for a key."""

    def __init__(
        self,
        takes: list[Step],
        folder: Folder,
        microphone: Microphone,
        pipeline: Pipeline,
        selection: Selection,
        console: Console,
        pressed: Callable[[float], str],
    ) -> None:
        self.takes = takes
        self.folder = folder
        self.microphone = microphone
        self.pipeline = pipeline
        self.selection = selection
        self.console = console
        self.pressed = pressed
        self.meter = Meter(microphone.rate, (selection.channel or 1) - 1, pipeline)
        self.unfinished: Path | None = None  # the take that is being recorded, or has not been kept yet

    def run(self) -> None:
        """Record the takes that the folder lacks, until there are none or the user finishes."""
        waiting = [take for take in self.takes if not self.folder.file_of(take)]
        last: Step | None = None  # that was kept in this run, and can still be repeated
        while waiting or last:
            keys = {GO: "start", NEXT: "skip this one", FINISH: "finish"} if waiting else {GO: "finish"}
            self._announce(waiting[0]) if waiting else self._say("\nThat was the last take.", "bold")
            key = self._chosen(keys | ({REPEAT: "repeat the last take"} if last else {}))
            if key == REPEAT and last:
                self._announce(last)
                if (
                    self._chosen({GO: "start", NEXT: "keep the take that there is"}) == GO
                    and self._attempt(last) == FINISH
                ):
                    return
            elif key == FINISH or not waiting:
                return
            elif key == NEXT:
                waiting.pop(0)
            else:
                take = waiting.pop(0)
                if (outcome := self._attempt(take)) == FINISH:
                    return
                last = take if outcome == KEEP else None

    def _attempt(self, take: Step) -> str:
        """Record until a take is kept or the user gives it up. Return KEEP, NEXT or FINISH."""
        while True:
            path, problems = self._recorded(take)
            verdict = checking.judged(path, take.task, self.pipeline, self.selection, self._quiet_db())
            if problems := problems + verdict.problems:
                self._say(
                    "  This take will not do." + (f" Heard: {verdict.summary}." if verdict.summary else ""), "bold red"
                )
                for problem in problems:
                    self.console.print(Padding(Text(problem), (0, 0, 0, 4)))
                if self.folder.calibration() and {checking.CLIPPED, checking.TOO_SOFT} & set(problems):
                    self._say("    But a change of level or distance voids this visit's calibration.")
                can_keep = path.exists() and take.task != CALIBRATION
                keys = {GO: "record it again"} | ({KEEP: "keep it anyway"} if can_keep else {})
                key = self._chosen(keys | {NEXT: "skip this one", FINISH: "finish"}, also={REPEAT})
                if key != KEEP:
                    self.unfinished = None
                    if key in (NEXT, FINISH):
                        return key
                    continue
            else:
                self._say(f"  This take will do: {verdict.summary}.", "bold green")
            self._keep(path, take)
            return KEEP

    def _keep(self, path: Path, take: Step) -> None:
        """A take that is repeated gives way only now, so that a failed repeat costs nothing."""
        level_db = self._meter_reading() if take.task == CALIBRATION else None
        if earlier := self.folder.file_of(take):
            self._say(f"  The earlier take is now {self.folder.discard(earlier).name}, and is not measured.", "dim")
        self._say(f"  Saved as {self.folder.keep(path, take, level_db).name}.", "dim")
        self.unfinished = None

    def _recorded(self, take: Step) -> tuple[Path, list[str]]:
        """Return the file of one take, and what went wrong with the device meanwhile."""
        self._say("  Stay silent." if take.task == QUIET else "  SPACE stop", "dim")
        self._listen(None)  # what came before the key is no part of the take
        overruns = self.microphone.overruns
        end_s: float = QUIET_S if take.task == QUIET else LONGEST_S
        with (
            closing(self.folder.new_draft(self.microphone.rate, self.microphone.channels)) as draft,
            self._live() as live,
        ):
            self.unfinished = draft.path
            while draft.length_s < end_s:
                if self.pressed(REFRESH_S) == GO and draft.length_s >= SHORTEST_S:
                    end_s = min(end_s, draft.length_s + TAIL_S)
                self._listen(draft)
                live.update(self.meter.line(draft.length_s), refresh=True)
        return draft.path, [OVERRUN] * (self.microphone.overruns > overruns)

    def _chosen(self, keys: dict[str, str], also: Collection[str] = ()) -> str:
        """Offer these keys with their meanings, and show the meter until one of them is pressed."""
        while self.pressed(0):  # keys from before the offer are no answer to it
            pass
        self._say(
            "  " + "   ".join(f"{'SPACE' if key == GO else key.upper()} {does}" for key, does in keys.items()), "dim"
        )
        with self._live() as live:
            while (key := self.pressed(REFRESH_S)) not in (*keys, *also):
                self._listen(None)
                live.update(self.meter.line(None), refresh=True)
        return key

    def _meter_reading(self) -> float:
        low, high = LEVELS_DB
        self._say(f"  Type what the meter read, from {low} to {high} dB, and press Enter.")
        typed = ""
        with self._live() as live:
            while True:
                key = self.pressed(REFRESH_S).replace(",", ".")
                if key == GO:
                    if typed.replace(".", "", 1).isdecimal() and low <= float(typed) <= high:
                        return float(typed)
                    typed = ""
                elif key in ("\b", "\x7f"):
                    typed = typed[:-1]
                elif key in set("0123456789."):
                    typed = (typed + key)[:6]
                self._listen(None)
                live.update(Text(f"  {typed}_ dB"), refresh=True)

    def _listen(self, draft: Draft | None) -> None:
        block = self.microphone.read()
        if draft and len(block):
            draft.add(block)
        self.meter.hear(block)

    def _quiet_db(self) -> float:
        files = (self.folder.file_of(take) for take in self.takes if take.task == QUIET)
        return next((checking.level_of_quiet(path, self.selection) for path in files if path), math.nan)

    def _announce(self, take: Step) -> None:
        count = sum(each.task == take.task for each in self.takes)
        which = f", take {take.number} of {count}" if count > 1 else ""
        self._say(f"\n{self.takes.index(take) + 1}/{len(self.takes)}  {LABELS[take.task]}{which}", "bold")
        for words, style in ((take.prompt, ""), (take.text, "bold")):
            if words:
                lines = "\n".join(map(printable, words.splitlines()))
                self.console.print(Padding(Text(lines, style), (bool(style), 2, bool(style), 2 + 2 * bool(style))))

    def _say(self, words: str, style: str = "") -> None:
        self.console.print(Text(words, style))

    def _live(self) -> Live:
        return Live(console=self.console, auto_refresh=False, transient=True)
