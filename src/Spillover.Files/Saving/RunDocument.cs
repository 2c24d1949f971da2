using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Spillover.Diagnostics;
using Spillover.Results;

namespace Spillover.Files.Saving;

/// <summary>
/// result.json. Members may be added, with defaults for older files; none may be renamed without a new format version.
/// </summary>
internal sealed record RunDocument(
    int FormatVersion,
    string Version,
    string? Command,
    RunSettings Settings,
    DataSummary Data,
    GridDescription[] Policies,
    IReadOnlyList<Estimate> Estimates,
    IReadOnlyList<CurveTest> CurveTests,
    RunDiagnostics Diagnostics,
    IReadOnlyList<Notice> Warnings,
    IReadOnlyList<Notice> Notices,
    string EstimatesSha256
)
{
    public static RunDocument Of(AnalysisResult result)
    {
        var (version, settings, data, grids, _) = result.Run.Header;
        return new RunDocument(
            Json.FormatVersion,
            version,
            CommandText.Estimate(settings, data.Source),
            settings,
            data,
            grids,
            result.Estimates,
            result.CurveTests,
            result.Diagnostics,
            result.Warnings,
            result.Notices,
            Checksum(result.Estimates)
        );
    }

    /// <summary>
    /// Of the numbers' bits and not their text, so that a changed digit shows but a change of layout does not.
    /// </summary>
    private static string Checksum(IEnumerable<Estimate> estimates)
    {
        double[] numbers =
        [
            .. estimates
                .SelectMany(row =>
                    new[] { row.Value, row.StdError, row.ConfLow, row.ConfHigh, row.PValue, row.BandLow, row.BandHigh }
                )
                .Select(number =>
                    number is { } known && double.IsFinite(known) ? known + 0.0 : double.PositiveInfinity
                ),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(numbers.AsSpan())));
    }
}

/// <summary>What <c>contrast --format json</c> prints.</summary>
internal sealed record ContrastDocument(
    int FormatVersion,
    string Version,
    string ReferencePolicy,
    IReadOnlyList<Estimate> Estimates,
    IReadOnlyList<Notice> Warnings
);
