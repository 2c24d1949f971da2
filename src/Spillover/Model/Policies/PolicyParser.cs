using System.Globalization;

namespace Spillover.Model.Policies;

/// <summary>Reads NAME:VALUES[:OPTION=VALUE]...</summary>
internal static class PolicyParser
{
    private const int DefaultPoints = 21;

    private static readonly Dictionary<string, (string? Option, Func<UnitExpression, Policy> Create)> Families = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["typeb"] = ("scale", scale => new TypeBPolicy(scale)),
        ["cips"] = ("scale", scale => new OddsShiftPolicy(scale)),
        ["cms"] = ("target", target => new MultiplicativeShiftPolicy(target)),
        ["tpb"] = (null, _ => new ThresholdPolicy()),
        ["neighbours"] = (null, _ => new NeighboursPolicy()),
        ["coverage"] = (null, _ => new CoveragePolicy()),
        ["least"] = (null, _ => new LeastPolicy()),
    };

    private static readonly HashSet<string> AssignedFamilies = new(StringComparer.OrdinalIgnoreCase) { "arm" };

    public static PolicyGrid Parse(string text)
    {
        List<string> parts = Split(text);
        if (AssignedFamilies.TryGetValue(parts[0], out string? assigned))
            return AssignedPolicy.Parse(assigned, text, parts);

        if (!Families.TryGetValue(parts[0], out var family))
        {
            throw new InputException(
                $"There is no policy {parts[0].Quoted()}. {Phrases.Suggest(parts[0], Families.Keys)}"
            );
        }

        if (parts.Count < 2 || parts[1].Length == 0 || parts[1].Contains('='))
        {
            throw new InputException(
                $"The policy {text.Quoted()} has no values after its name. Write "
                    + "NAME:VALUES, as in cips:0.5,1,2 or tpb:0..0.5."
            );
        }

        Dictionary<string, string> options = [];
        foreach (string part in parts.Skip(2))
        {
            string[] pair = part.Split('=', 2, StringSplitOptions.TrimEntries);
            string key = pair[0].ToLowerInvariant();
            if (pair.Length < 2 || (key != "ref" && key != family.Option))
            {
                throw new InputException(
                    $"{parts[0]} has no option {part.Quoted()}. "
                        + $"It takes ref=VALUE{(family.Option is null ? "" : $" and {family.Option}=EXPRESSION")}."
                );
            }

            if (!options.TryAdd(key, pair[1]))
                throw new InputException($"The policy {text.Quoted()} gives {key}= twice. Give it once.");
        }

        string option = family.Option ?? "";
        Policy policy = family.Create(
            new UnitExpression(
                option,
                options.TryGetValue(option, out string? expression) ? Formula.Parse(expression) : null
            )
        );
        double? reference = options.TryGetValue("ref", out string? given)
            ? Number(given, $"the policy {text.Quoted()}")
            : null;
        return new PolicyGrid(
            policy,
            parts[1].Split(',').SelectMany(item => Values(item, policy, $"the policy {text.Quoted()}")),
            reference
        )
        {
            Text = text,
        };
    }

    /// <summary>One value of a policy, and the name that results give it.</summary>
    public static (string Name, double Value) Point(string text)
    {
        List<string> parts = Split(text);
        return parts.Count > 1 && Phrases.TryNumber(parts[1], out double value)
            ? (
                string.Join(
                    ':',
                    parts.Where(
                        (part, index) => index != 1 && !part.StartsWith("ref=", StringComparison.OrdinalIgnoreCase)
                    )
                ),
                value
            )
            : throw new InputException(
                $"{text.Quoted()} is not one value of a policy. Write NAME:VALUE, as in cips:2."
            );
    }

    /// <summary>Splits at the colons that are outside quotes and brackets.</summary>
    public static List<string> Split(string text)
    {
        List<string> parts = [];
        char closer = '\0';
        int start = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (closer != '\0')
            {
                closer = text[i] == closer ? '\0' : closer;
            }
            else if (text[i] is '\'' or '"' or '`' or '[')
            {
                closer = text[i] == '[' ? ']' : text[i];
            }
            else if (text[i] == ':')
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
        }
        parts.Add(text[start..].Trim());
        return parts;
    }

    /// <summary>
    /// A number or a range, spaced evenly unless the policy says otherwise. Refusals say that it is in this place.
    /// </summary>
    public static double[] Values(string item, Policy? policy, string place)
    {
        if (item.Split("..") is not [var first, var rest] || item.Contains("...", StringComparison.Ordinal))
            return [Number(item, place)];
        string[] ending = rest.Split('/', 2);
        int points = DefaultPoints;
        if (
            ending.Length == 2
            && !(
                int.TryParse(ending[1], CultureInfo.InvariantCulture, out points)
                && points is >= 2 and <= Limits.PolicyValues
            )
        )
        {
            throw new InputException(
                $"In {place}, a range has {ending[1].Quoted()} " + $"points. Give 2 to {Limits.PolicyValues.Grouped()}."
            );
        }

        double from = Number(first, place),
            to = Number(ending[0], place);
        policy?.Check(from);
        policy?.Check(to);

        double[] values = new double[points];
        for (int i = 0; i < points; i++)
        {
            double along = (double)i / (points - 1);
            // Twelve digits, so that a point meant to be 1 or 0.3 is exactly the number that a user would type.
            values[i] = (
                policy?.Traits.Axis == PolicyAxis.Log
                    ? from * Math.Pow(to / from, along)
                    : from * (1 - along) + to * along
            ).ToDigits(12);
        }
        (values[0], values[^1]) = (from, to);
        return values;
    }

    private static double Number(string item, string place) =>
        Phrases.TryNumber(item, out double value)
            ? value + 0.0
            : throw new InputException(
                $"In {place}, {item.Quoted()} is not a number. "
                    + "Write a list (0.5,1,2) or a range (0.5..2, or 0.5..2/41 for 41 points)."
            );
}
