from tests.report.drawing import no_figures, unrendered

__all__ = ["no_figures", "unrendered"]
