using System.Globalization;

namespace Spillover.Common;

/// <summary>Input that has two meanings, which give different results. It is refused, with the way to say each.</summary>
/// <param name="Code">Its name in the manual, which never changes.</param>
/// <param name="Answers">A sentence for each meaning, with numbered blanks for the user's own columns and values.</param>
internal sealed record Ambiguity(string Code, params string[] Answers)
{
    public InputException Ask(string finding, params string[] blanks) =>
        new(
            string.Join(
                ' ',
                Answers.Select(answer => string.Format(CultureInfo.InvariantCulture, answer, blanks)).Prepend(finding)
            )
        )
        {
            Question = Code,
        };
}
