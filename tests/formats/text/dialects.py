"""The ways in which one table gets saved."""

from dataclasses import dataclass

from hypothesis import strategies as st

from strikeline._job.tables import TableFile

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
LINE_ENDS = ["\n", "\r\n", "\r"]


def keys(**settings):
    return TableFile(path="table.txt", **settings)


@dataclass
class Dialect:
    delimiter: str
    decimal: str
    encoding: str
    line_end: str
    case: object
    title: list
    quoted: bool
    commented_heading: bool
    ending: list

    def save(self, headings, rows):
        def line(cells):
            if self.delimiter == "aligned":
                return "".join(f"{cell:>24}" for cell in cells)
            return self.delimiter.join(f'"{cell}"' if self.quoted else cell for cell in cells)

        def spelled(cell):
            return cell if isinstance(cell, str) else f"{cell:.2f}".replace(".", self.decimal)

        heading = ("# " if self.commented_heading else "") + line([self.case(name) for name in headings])
        lines = [*self.title, heading, *(line([spelled(cell) for cell in row]) for row in rows), *self.ending]
        return self.line_end.join(lines).encode(self.encoding)


dialects = st.builds(
    Dialect,
    st.sampled_from([" ", "\t", ",", ", ", ";", "|", "aligned"]),
    st.sampled_from(".,"),
    st.sampled_from(ENCODINGS),
    st.sampled_from(LINE_ENDS),
    st.sampled_from([str, str.upper, str.lower]),
    st.sampled_from([[], ["Well 15/9-19 Å, exported 2019", ""], ["# by Ærø", "! 3 columns"], ["Time depth table"]]),
    st.booleans(),
    st.booleans(),
    st.sampled_from([[], [""], ["", "", ""], ["End of report", ""], ["\x1a"]]),
).filter(lambda dialect: dialect.quoted or dialect.decimal not in dialect.delimiter)
