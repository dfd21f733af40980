"""A command whose help lists its options under headings."""

import click

# An option stands under the same heading in every command that has it.
HEADINGS = {
    "Recording": "protocol also list-devices device rate measure-only",
    "What is written": "output format decimal-comma plot title sheet-language no-sound",
    "Reference ranges": "norms sex age language",
    "Patients and earlier visits": "before layout patients sex-codes date-order encoding course study",
    "What is measured": "order exclude each-vowel start end tier label divide textgrids",
    "Channels": "channel egg-channel egg no-egg",
    "Sound level": "calibrate spl-offset weighting distance",
    "Methods and settings": "pipeline method set",
    "Batches and scripts": "jobs resume check debug",
}


class GroupedHelp(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {
            max(each.opts, key=len).lstrip("-"): record
            for each in self.get_params(ctx)
            if (record := each.get_help_record(ctx)) and isinstance(each, click.Option)
        }
        sections = {
            heading: [records.pop(name) for name in names.split() if name in records]
            for heading, names in HEADINGS.items()
        }
        sections["Other options"] = list(records.values())
        for heading, own in sections.items():
            if own:
                with formatter.section(heading):
                    formatter.write_dl(own, col_max=24)
