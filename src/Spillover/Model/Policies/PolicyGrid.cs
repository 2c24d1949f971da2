namespace Spillover.Policies;

/// <summary>A policy family at some values of its parameter, one of which is the reference for effects.</summary>
public sealed class PolicyGrid
{
    /// <summary>
    /// Without a <paramref name="reference"/>, it is the value that changes nothing, or else the first.
    /// </summary>
    /// <exception cref="InputException">There are no values, or one is out of the family's range.</exception>
    public PolicyGrid(Policy policy, IEnumerable<double> values, double? reference = null)
    {
        double[] given = [.. values];
        if (given.Length == 0 || !Array.TrueForAll(given, double.IsFinite) || !double.IsFinite(reference ?? 0))
            throw new InputException($"The policy {policy.Name} needs one or more finite values.");
        Policy = policy;
        GivenReference = reference;
        Reference = reference ?? policy.NaturalReference ?? given[0];
        double[] all = [.. given, Reference];
        Array.Sort(all);
        Values = [.. all.Where((value, index) => index == 0 || value != all[index - 1])];
        Array.ForEach(all, policy.Check);
    }

    /// <summary>The family.</summary>
    public Policy Policy { get; }

    /// <summary>The distinct values in increasing order, the reference among them.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The value that spillover, overall and total effects are measured against.</summary>
    public double Reference { get; }

    internal double? GivenReference { get; }

    /// <summary>The grid as the command line takes it.</summary>
    internal string Text
    {
        get =>
            field
            ?? string.Join(
                ':',
                PolicyParser
                    .Split(Policy.Name)
                    .SelectMany(
                        (part, index) =>
                            index > 0
                                ? [part]
                                : new[]
                                {
                                    part,
                                    string.Join(',', Values.Select(Phrases.Exact)),
                                    $"ref={Reference.Exact()}",
                                }
                    )
            );
        init;
    }

    /// <summary>
    /// Reads a built-in policy as the command line does, such as <c>cips:0.5..2</c> or <c>cms:0.5,1:target=urban</c>.
    /// </summary>
    /// <exception cref="InputException">The text is not a policy.</exception>
    public static PolicyGrid Parse(string text) => PolicyParser.Parse(text);
}
