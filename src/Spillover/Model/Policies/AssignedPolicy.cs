namespace Spillover.Model.Policies;

/// <summary>
/// A policy whose values are those that the study itself assigned, and so come from the data. Only its reference is
/// given, as the user wrote it: a value, a name or a rank.
/// </summary>
internal sealed class AssignedPolicy(string name, string? reference) : StudyWidePolicy(name)
{
    public string? Reference => reference;

    /// <summary>The option that gives the values has the policy's name.</summary>
    public static PolicyGrid Parse(string name, string text, List<string> parts)
    {
        string? reference = parts switch
        {
            [_] => null,
            [_, var option] when option.StartsWith("ref=", StringComparison.OrdinalIgnoreCase) => option[4..]
                .Trim()
                .Trim('\'', '"'),
            _ => throw new InputException(
                $"The policy {text.Quoted()} takes its values from --{name}. Write {name}, or {name}:ref=VALUE."
            ),
        };
        return new PolicyGrid(new AssignedPolicy(name, reference), [0]) { Text = text };
    }
}
