"""One sheet on one A4 page."""

from matplotlib.figure import Figure

from voicereport.analysis.analysis import Analysis
from voicereport.views.pdf.headlines import draw_headlines
from voicereport.views.pdf.paper import Paper
from voicereport.views.pdf.report_plots import draw_report_plots
from voicereport.views.sheet import Sheet


def draw_sheet(sheet: Sheet) -> Figure:
    paper = Paper(sheet)
    paper.heading()
    draw_headlines(paper)
    paper.small_print()
    if pictures := sheet.pictures:
        if isinstance(pictures.tracks, Analysis):
            draw_report_plots(paper, pictures)
        else:
            from voicereport.views.pdf.visit_plots import draw_visit_plots

            draw_visit_plots(paper, pictures, pictures.tracks)
    return paper.finished()
