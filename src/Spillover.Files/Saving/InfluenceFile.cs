using System.Runtime.InteropServices;
using Spillover.Files.Format;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Files.Saving;

/// <summary>
/// A fitted run on disk: a line of JSON, the influence values as little-endian doubles, and the SHA-256 of both.
/// </summary>
internal static class InfluenceFile
{
    public static void Write(Stream stream, FittedRun run, Shard shard)
    {
        var hash = new Checksum();
        Put(Json.Write(Records.Of(run, shard), indented: false));
        foreach (double[] series in run.Repeats.SelectMany(repeat => repeat.Influence))
            Put(MemoryMarshal.AsBytes(series.AsSpan()));
        stream.Write(hash.Finish());

        void Put(ReadOnlySpan<byte> bytes)
        {
            stream.Write(bytes);
            hash.Add(bytes);
        }
    }

    public static (FittedRun Run, Shard Shard) Read(string path) => FileErrors.Guard($"read '{path}'", () =>
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16);
            using var line = new MemoryStream();
            int next = 0;
            while (next != '\n' && (next = stream.ReadByte()) >= 0)
                line.WriteByte((byte)next);
            var (shard, run) = Json.Read(line.ToArray(), path, (InfluenceDocument saved) =>
                (Records.Read(saved.Shard), Records.Read(saved.Run))
            );

            var hash = new Checksum();
            hash.Add(line.ToArray());
            if (
                run.Repeats.Sum(repeat => (long)repeat.Points.Length) * Means.Count * run.Ids.Length * sizeof(double)
                    + Checksum.Bytes
                != stream.Length - stream.Position
            )
            {
                throw Json.Damaged(path, "it is not the length that its header gives");
            }
            RepeatFit[] repeats = Array.ConvertAll(run.Repeats, repeat =>
                repeat with
                {
                    Influence = [.. Enumerable.Range(0, repeat.Points.Length * Means.Count).Select(_ => Series())],
                }
            );
            byte[] stored = new byte[Checksum.Bytes];
            stream.ReadExactly(stored);
            return stored.SequenceEqual(hash.Finish())
                ? (run with { Repeats = repeats }, shard)
                : throw Json.Damaged(path, "its checksum does not match");

            double[] Series()
            {
                double[] values = new double[run.Ids.Length];
                stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
                hash.Add(MemoryMarshal.AsBytes(values.AsSpan()));
                return values;
            }
        });
}
