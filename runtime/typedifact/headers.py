"""The headers of interchanges and functional groups, in the layout of syntax 4.

Under an earlier version, that version's formats apply, and what syntax 4 added is reported.
"""

from dataclasses import field
from decimal import Decimal

from ._model.dataclass import dataclass
from ._model.layout import Composite, Layout, Part, Segment, Value


@dataclass(slots=True, repr=False, eq=False)
class S001(Composite):
    """S001 Syntax identifier."""

    syntax_identifier: str
    """0001 Syntax identifier. Mandatory, a4."""
    syntax_version_number: str
    """0002 Syntax version number. Mandatory, an1."""
    service_code_list_directory_version_number: str | None = None
    """0080 Service code list directory version number. Conditional, an..6."""
    character_encoding_coded: str | None = None
    """0133 Character encoding, coded. Conditional, an..3."""
    syntax_release_number: str | None = None
    """0076 Syntax release number. Conditional, an2."""

    _layout = Layout(
        "S001",
        "Syntax identifier",
        Value("0001", "M", "a4", "Syntax identifier"),
        Value("0002", "M", "an1", "Syntax version number"),
        Value("0080", "C", "an..6", "Service code list directory version number"),
        Value("0133", "C", "an..3", "Character encoding, coded"),
        Value("0076", "C", "an2", "Syntax release number"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S002(Composite):
    """S002 Interchange sender."""

    interchange_sender_identification: str
    """0004 Interchange sender identification. Mandatory, an..35."""
    identification_code_qualifier: str | None = None
    """0007 Identification code qualifier. Conditional, an..4."""
    interchange_sender_internal_identification: str | None = None
    """0008 Interchange sender internal identification. Conditional, an..35."""
    interchange_sender_internal_sub_identification: str | None = None
    """0042 Interchange sender internal sub-identification. Conditional, an..35."""

    _layout = Layout(
        "S002",
        "Interchange sender",
        Value("0004", "M", "an..35", "Interchange sender identification"),
        Value("0007", "C", "an..4", "Identification code qualifier"),
        Value("0008", "C", "an..35", "Interchange sender internal identification"),
        Value("0042", "C", "an..35", "Interchange sender internal sub-identification"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S003(Composite):
    """S003 Interchange recipient."""

    interchange_recipient_identification: str
    """0010 Interchange recipient identification. Mandatory, an..35."""
    identification_code_qualifier: str | None = None
    """0007 Identification code qualifier. Conditional, an..4."""
    interchange_recipient_internal_identification: str | None = None
    """0014 Interchange recipient internal identification. Conditional, an..35."""
    interchange_recipient_internal_sub_identification: str | None = None
    """0046 Interchange recipient internal sub-identification. Conditional, an..35."""

    _layout = Layout(
        "S003",
        "Interchange recipient",
        Value("0010", "M", "an..35", "Interchange recipient identification"),
        Value("0007", "C", "an..4", "Identification code qualifier"),
        Value("0014", "C", "an..35", "Interchange recipient internal identification"),
        Value(
            "0046", "C", "an..35", "Interchange recipient internal sub-identification"
        ),
    )


@dataclass(slots=True, repr=False, eq=False)
class S004(Composite):
    """S004 Date and time of preparation."""

    date: str
    """0017 Date. Mandatory, n8."""
    time: str
    """0019 Time. Mandatory, n4."""

    _layout = Layout(
        "S004",
        "Date and time of preparation",
        Value("0017", "M", "n8", "Date"),
        Value("0019", "M", "n4", "Time"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S005(Composite):
    """S005 Recipient reference/password details."""

    recipient_reference_password: str
    """0022 Recipient reference/password. Mandatory, an..14."""
    recipient_reference_password_qualifier: str | None = None
    """0025 Recipient reference/password qualifier. Conditional, an2."""

    _layout = Layout(
        "S005",
        "Recipient reference/password details",
        Value("0022", "M", "an..14", "Recipient reference/password"),
        Value("0025", "C", "an2", "Recipient reference/password qualifier"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S006(Composite):
    """S006 Application sender identification."""

    application_sender_identification: str
    """0040 Application sender identification. Mandatory, an..35."""
    identification_code_qualifier: str | None = None
    """0007 Identification code qualifier. Conditional, an..4."""

    _layout = Layout(
        "S006",
        "Application sender identification",
        Value("0040", "M", "an..35", "Application sender identification"),
        Value("0007", "C", "an..4", "Identification code qualifier"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S007(Composite):
    """S007 Application recipient identification."""

    application_recipient_identification: str
    """0044 Application recipient identification. Mandatory, an..35."""
    identification_code_qualifier: str | None = None
    """0007 Identification code qualifier. Conditional, an..4."""

    _layout = Layout(
        "S007",
        "Application recipient identification",
        Value("0044", "M", "an..35", "Application recipient identification"),
        Value("0007", "C", "an..4", "Identification code qualifier"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S008(Composite):
    """S008 Message version."""

    message_version_number: str
    """0052 Message version number. Mandatory, an..3."""
    message_release_number: str
    """0054 Message release number. Mandatory, an..3."""
    association_assigned_code: str | None = None
    """0057 Association assigned code. Conditional, an..6."""

    _layout = Layout(
        "S008",
        "Message version",
        Value("0052", "M", "an..3", "Message version number"),
        Value("0054", "M", "an..3", "Message release number"),
        Value("0057", "C", "an..6", "Association assigned code"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S018(Composite):
    """S018 Scenario identification."""

    scenario_identification: str
    """0127 Scenario identification. Mandatory, an..14."""
    scenario_version_number: str | None = None
    """0128 Scenario version number. Conditional, an..3."""
    scenario_release_number: str | None = None
    """0130 Scenario release number. Conditional, an..3."""
    controlling_agency_coded: str | None = None
    """0051 Controlling agency, coded. Conditional, an..3."""

    _layout = Layout(
        "S018",
        "Scenario identification",
        Value("0127", "M", "an..14", "Scenario identification"),
        Value("0128", "C", "an..3", "Scenario version number"),
        Value("0130", "C", "an..3", "Scenario release number"),
        Value("0051", "C", "an..3", "Controlling agency, coded"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S300(Composite):
    """S300 Date and/or time of initiation."""

    event_date: Decimal | None = None
    """0338 Event date. Conditional, n..8."""
    event_time: str | None = None
    """0314 Event time. Conditional, an..15."""
    time_offset: str | None = None
    """0336 Time offset. Conditional, n4."""

    _layout = Layout(
        "S300",
        "Date and/or time of initiation",
        Value("0338", "C", "n..8", "Event date"),
        Value("0314", "C", "an..15", "Event time"),
        Value("0336", "C", "n4", "Time offset"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S302(Composite):
    """S302 Dialogue reference."""

    initiator_control_reference: str
    """0300 Initiator control reference. Mandatory, an..35."""
    initiator_reference_identification: str | None = None
    """0303 Initiator reference identification. Conditional, an..35."""
    controlling_agency_coded: str | None = None
    """0051 Controlling agency, coded. Conditional, an..3."""
    responder_control_reference: str | None = None
    """0304 Responder control reference. Conditional, an..35."""

    _layout = Layout(
        "S302",
        "Dialogue reference",
        Value("0300", "M", "an..35", "Initiator control reference"),
        Value("0303", "C", "an..35", "Initiator reference identification"),
        Value("0051", "C", "an..3", "Controlling agency, coded"),
        Value("0304", "C", "an..35", "Responder control reference"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S303(Composite):
    """S303 Transaction reference."""

    transaction_control_reference: str
    """0306 Transaction control reference. Mandatory, an..35."""
    initiator_reference_identification: str | None = None
    """0303 Initiator reference identification. Conditional, an..35."""
    controlling_agency_coded: str | None = None
    """0051 Controlling agency, coded. Conditional, an..3."""

    _layout = Layout(
        "S303",
        "Transaction reference",
        Value("0306", "M", "an..35", "Transaction control reference"),
        Value("0303", "C", "an..35", "Initiator reference identification"),
        Value("0051", "C", "an..3", "Controlling agency, coded"),
    )


@dataclass(slots=True, repr=False, eq=False)
class S305(Composite):
    """S305 Dialogue identification."""

    dialogue_identification: str
    """0311 Dialogue identification. Mandatory, an..14."""
    dialogue_version_number: str | None = None
    """0342 Dialogue version number. Conditional, an..3."""
    dialogue_release_number: str | None = None
    """0344 Dialogue release number. Conditional, an..3."""
    controlling_agency_coded: str | None = None
    """0051 Controlling agency, coded. Conditional, an..3."""

    _layout = Layout(
        "S305",
        "Dialogue identification",
        Value("0311", "M", "an..14", "Dialogue identification"),
        Value("0342", "C", "an..3", "Dialogue version number"),
        Value("0344", "C", "an..3", "Dialogue release number"),
        Value("0051", "C", "an..3", "Controlling agency, coded"),
    )


@dataclass(slots=True, repr=False, eq=False)
class UNB(Segment):
    """UNB Interchange header."""

    syntax_identifier: S001
    """S001 Syntax identifier. Mandatory."""
    interchange_sender: S002
    """S002 Interchange sender. Mandatory."""
    interchange_recipient: S003
    """S003 Interchange recipient. Mandatory."""
    date_and_time_of_preparation: S004
    """S004 Date and time of preparation. Mandatory."""
    interchange_control_reference: str
    """0020 Interchange control reference. Mandatory, an..14."""
    recipient_reference_password_details: S005 | None = None
    """S005 Recipient reference/password details. Conditional."""
    application_reference: str | None = None
    """0026 Application reference. Conditional, an..14."""
    processing_priority_code: str | None = None
    """0029 Processing priority code. Conditional, a1."""
    acknowledgement_request: str | None = None
    """0031 Acknowledgement request. Conditional, n1."""
    interchange_agreement_identifier: str | None = None
    """0032 Interchange agreement identifier. Conditional, an..35."""
    test_indicator: str | None = None
    """0035 Test indicator. Conditional, n1."""

    _layout = Layout(
        "UNB",
        "Interchange header",
        Part(S001, "M"),
        Part(S002, "M"),
        Part(S003, "M"),
        Part(S004, "M"),
        Value("0020", "M", "an..14", "Interchange control reference"),
        Part(S005, "C"),
        Value("0026", "C", "an..14", "Application reference"),
        Value("0029", "C", "a1", "Processing priority code"),
        Value("0031", "C", "n1", "Acknowledgement request"),
        Value("0032", "C", "an..35", "Interchange agreement identifier"),
        Value("0035", "C", "n1", "Test indicator"),
    )


@dataclass(slots=True, repr=False, eq=False)
class UNG(Segment):
    """UNG Group header."""

    message_group_identification: str | None = None
    """0038 Message group identification. Conditional, an..6."""
    application_sender_identification: S006 | None = None
    """S006 Application sender identification. Conditional."""
    application_recipient_identification: S007 | None = None
    """S007 Application recipient identification. Conditional."""
    date_and_time_of_preparation: S004 | None = None
    """S004 Date and time of preparation. Conditional."""
    group_reference_number: str = field(kw_only=True)
    """0048 Group reference number. Mandatory, an..14."""
    controlling_agency_coded: str | None = None
    """0051 Controlling agency, coded. Conditional, an..3."""
    message_version: S008 | None = None
    """S008 Message version. Conditional."""
    application_password: str | None = None
    """0058 Application password. Conditional, an..14."""

    _layout = Layout(
        "UNG",
        "Group header",
        Value("0038", "C", "an..6", "Message group identification"),
        Part(S006, "C"),
        Part(S007, "C"),
        Part(S004, "C"),
        Value("0048", "M", "an..14", "Group reference number"),
        Value("0051", "C", "an..3", "Controlling agency, coded"),
        Part(S008, "C"),
        Value("0058", "C", "an..14", "Application password"),
    )


@dataclass(slots=True, repr=False, eq=False)
class UIB(Segment):
    """UIB Interactive interchange header."""

    syntax_identifier: S001
    """S001 Syntax identifier. Mandatory."""
    dialogue_reference: S302 | None = None
    """S302 Dialogue reference. Conditional."""
    transaction_reference: S303 | None = None
    """S303 Transaction reference. Conditional."""
    scenario_identification: S018 | None = None
    """S018 Scenario identification. Conditional."""
    dialogue_identification: S305 | None = None
    """S305 Dialogue identification. Conditional."""
    interchange_sender: S002 | None = None
    """S002 Interchange sender. Conditional."""
    interchange_recipient: S003 | None = None
    """S003 Interchange recipient. Conditional."""
    date_and_or_time_of_initiation: S300 | None = None
    """S300 Date and/or time of initiation. Conditional."""
    duplicate_indicator: str | None = None
    """0325 Duplicate indicator. Conditional, a1."""
    test_indicator: str | None = None
    """0035 Test indicator. Conditional, n1."""

    _layout = Layout(
        "UIB",
        "Interactive interchange header",
        Part(S001, "M"),
        Part(S302, "C"),
        Part(S303, "C"),
        Part(S018, "C"),
        Part(S305, "C"),
        Part(S002, "C"),
        Part(S003, "C"),
        Part(S300, "C"),
        Value("0325", "C", "a1", "Duplicate indicator"),
        Value("0035", "C", "n1", "Test indicator"),
    )
