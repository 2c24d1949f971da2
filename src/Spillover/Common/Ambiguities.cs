namespace Spillover.Common;

/// <summary>Every question that the tool can ask. The manual's table is tested against it.</summary>
internal static class Ambiguities
{
    public static Ambiguity DoseOrCodes { get; } =
        new(
            "dose-or-codes",
            "If it is a dose, give --dose.",
            "If those are several treatments, name the control, as in --control {0}.",
            "If one stands for no answer, mark it, as in --na {1}."
        );

    public static Ambiguity UptakeOrCodes { get; } =
        new(
            "uptake-or-codes",
            "If it is an amount, give --dose.",
            "If one stands for no answer, mark it, as in --na {0}."
        );

    public static Ambiguity TreatedLevel { get; } =
        new("treated-level", "Say which is the treated one with --treated.");

    public static Ambiguity EventLevel { get; } =
        new("event-level", "Say which is the event with --event, or mark a level as missing with --na.");

    public static Ambiguity QuantityOrEvent { get; } =
        new(
            "quantity-or-event",
            "Make each event a column of its own, as in --define 'event={0} == {1}', and leave --event out."
        );

    public static Ambiguity NoAnswer { get; } =
        new("no-answer", "If that is missing, give --na {0}.", "If it counts as it is, give --define {1}.");

    public static Ambiguity OtherExits { get; } =
        new(
            "censored-or-competing",
            "If another level rules the event out, as death does, name it with --competing.",
            "If all the others only end follow-up, give --define {0} --outcome ended, with no --event."
        );

    public static Ambiguity CountsOrUnits { get; } =
        new(
            "counts-or-units",
            "If a row stands for that many units, give --counts {0}{1}.",
            "If it is one unit, name its id with --id, or make one with --define 'unit=row()' --id unit."
        );

    public static Ambiguity RepeatedRows { get; } =
        new(
            "repeated-rows",
            "If those are copies, keep one of each with --where 'not duplicated({0})'.",
            "If they are one unit's periods, give --id and --period.",
            "If each row is a unit, name its id with --id, or make one with --define 'unit=row()' --id unit."
        );

    public static Ambiguity PeriodZero { get; } =
        new(
            "period-zero",
            "If 0 means never, give --na {0}.",
            "If it means that period, move both columns clear of it, with --define {1} --define {2}."
        );

    public static Ambiguity PeriodOrder { get; } =
        new(
            "period-order",
            "Write them as 2018-09, or as an ordered factor, or number them, as in --define \"wave=if([{0}] == '{1}', 1, 2)\" --period wave."
        );

    public static Ambiguity LinkDirection { get; } =
        new(
            "link-direction",
            "If each link runs both ways, give --undirected.",
            "If the first unit names the second, and only the second can affect it, give --directed."
        );

    public static Ambiguity LinkPositions { get; } =
        new(
            "link-positions",
            "Save the links with the units' own ids.",
            "Or if those numbers are ids, give --link-layout ids.",
            "If they count the data's rows as they now lie, neither sorted nor left out since, give --link-layout positions."
        );

    public static Ambiguity LinkHeader { get; } =
        new("link-header", "Give --link-layout list if it is a header, or --link-layout headerless.");

    public static Ambiguity LinkColumns { get; } =
        new("link-columns", "Name the column of units and then those of neighbours with --link-columns{0}.");

    public static Ambiguity LinkTies { get; } =
        new(
            "link-ties",
            "If it does, name it with --link-weights.",
            "If every row is a link, name the two columns of ids with --link-columns."
        );

    public static Ambiguity DecimalPoint { get; } = new("decimal-point", "Give --decimal point or --decimal comma.");

    public static Ambiguity DateOrder { get; } = new("date-order", "Write dates as 2019-06-30.");

    public static Ambiguity WhichTable { get; } = new("which-table", "Choose one with --sheet, from {0}.");
}
