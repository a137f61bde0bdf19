"""A small invented release, in the layouts of the UN's files."""

from helpers import zipped

RULE = "-" * 70

MESSAGE = """\
                              UN/EDIFACT

                                           Message Type : PARCEL
                                           Version      : D
                                           Release      : 42A
                                           Contr. Agency: UN

                               CONTENTS

                            Parcel message

0.     INTRODUCTION

1.1    Functional definition

       Tells a café that parcels are on their way.

1.2    Field of application

4.1    Segment clarification

0010   UNH, Message header
       Opens it.

0020   REF, Label
       The label of the whole
       delivery.

0030   Segment group 1:  BOX-SG2-FOR
       One for each box.

0040      BOX, Box
          The box itself.

0050      Segment group 2:  REF-FOR
          What is stuck on the box.

0060         REF, Label
             One sticker.

0070 X       FOR, Addressee
             Who the sticker is for.

0080      FOR, Addressee
          Who the box is for.

0090   UNT, Message trailer
       Closes it.

4.3.1  Segment table

Pos    Tag Name                                      S   R

           HEADER SECTION

0010   UNH Message header                            M   1
0020 * REF Label                                     C   9

0030       ----- Segment group 1  ------------------ M   9999999-----+
0040   BOX Box                                       M   1           |
                                                                     |
0050 +     ----- Segment group 2  ------------------ C   5----------+|
0060   REF Label with a name so long that it                        ||
           wraps                                     M   1          ||
0070 X FOR Addressee                                 M   1----------+|
0080   FOR Addressee                                 C   1-----------+
0090   UNT Message trailer                           M   1
"""

SEGMENTS = f"""\
{RULE}

       BOX  BOX

       Function: Holds things.

010    9001 BOX KIND CODE                              M    1 an..3

020    C901 BOX SIZE                                   C    2
       9002  Side                                      C      n..4
       9002  Side                                      M      n..4
       9003  Measure of all the sides taken
             together                                  C      n2

       Note:
       010  D5(010,020) is no element.

{RULE}

X      FOR  ADDRESSEE

       Function: Says for whom.

010    9004 CLASS                                      C    1 an..35

{RULE}

       REF  LABEL

       Function: Names a thing.

010    9005 LABEL TEXT                                 M    1 an..9
"""

OLD_SEGMENTS = f"""\
{RULE}

  BOX  BOX

  Function: Holds things.

  9001 BOX KIND CODE                                          M an..3

- 9009 GONE                                                   C an..3

  C901 BOX SIZE                                               C
  9003   Measure of all the sides taken                       C n2
         together

{RULE}

- OLD  DELETED SEGMENT

  Function: Nothing.

  9009 GONE                                                   C an..3
"""

CODES = f"""\
{RULE}

     9001  Box kind code                                           [B]

     Desc: What the box is made of.

     Repr: an..3

     Note: These are examples.
           1 is common.

     1     1st class
              The best.

X    2     None
              No box at all.

     X     A name that goes on
           and on
              Described.

           Note:
              3 is gone.

-    3     Deleted
              Gone.

+    XA    Value
              Precious.

     XB    value
              Also precious.
"""

STRUCTURE = (
    "UNH M1, REF C9, SG1 M9999999 [BOX M1, SG2 C5 [REF M1, FOR M1], FOR C1], UNT M1"
)


def boxed(text):
    """The table drawn with box characters, as releases up to D01B have it."""
    head, heading, table = text.partition("Pos    Tag")
    lines = [
        line.replace("+|", "┐│" if "group" in line else "┘│")
        for line in table.split("\n")
    ]
    lines = [line.replace("-+", "─┐" if "group" in line else "─┘") for line in lines]
    return head + heading + "\n".join(lines).replace("-", "─").replace("|", "│")


def archive(**messages):
    files = {
        f"{name}_D.42A": text.encode("cp1252")
        for name, text in ({"PARCEL": MESSAGE} | messages).items()
    }
    return zipped(
        {
            "d42a/Edmd.zip": zipped(
                files | {"EDMDI1.42A": "an index", "D4232A_D.42A": "prose"}
            ),
            "d42a/EDSD.ZIP": zipped({"EDSD.42A": SEGMENTS}),
            "d42a/uncl.zip": zipped({"uncl/UNCL.42A": CODES}),
            "d42a/Text files.zip": b"not even a zip",
            "__MACOSX/d42a/._EDSD.ZIP": b"junk",
        }
    )


def outline(structure):
    return ", ".join(
        (f"SG{e.number}" if hasattr(e, "number") else e.tag)
        + f" {'M' if e.required else 'C'}{e.max}"
        + (f" [{outline(e.children)}]" if hasattr(e, "number") else "")
        for e in structure
    )
