using System.Runtime.InteropServices;
using Spillover.Files.Format;
using Spillover.Files.Format.Migrations;

namespace Spillover.Files.Saving;

/// <summary>
/// A run on disk, for each outcome: a line of JSON, the influence values as little-endian doubles, and the SHA-256 of both.
/// </summary>
internal static class InfluenceFile
{
    public static void Write(Stream stream, IEnumerable<FittedRun> runs, Shard shard)
    {
        foreach (FittedRun run in runs)
            Write(stream, run, shard);
    }

    public static (FittedRun[] Runs, Shard Shard) Read(string path) => FileErrors.Guard($"read '{path}'", () =>
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16);
            List<(FittedRun Run, Shard Shard)> saved = [Read(stream, path)];
            while (stream.Position < stream.Length)
                saved.Add(Read(stream, path));
            return (saved.Select(own => own.Run).ToArray(), saved[0].Shard);
        });

    private static void Write(Stream stream, FittedRun run, Shard shard)
    {
        var hash = new Checksum();
        Put(Json.Write(Records.Of(run, shard), indented: false));
        foreach (ClusterValues series in Records.Series(run))
            Put(MemoryMarshal.AsBytes(series.Kept.AsSpan()));
        stream.Write(hash.Finish());

        void Put(ReadOnlySpan<byte> bytes)
        {
            stream.Write(bytes);
            hash.Add(bytes);
        }
    }

    private static (FittedRun Run, Shard Shard) Read(FileStream stream, string path)
    {
        using var line = new MemoryStream();
        int next = 0;
        while (next != '\n' && (next = stream.ReadByte()) >= 0)
            line.WriteByte((byte)next);

        var hash = new Checksum();
        hash.Add(line.ToArray());
        Func<int, double[]> series = Series;
        var read = Json.Read(
            line.ToArray(),
            path,
            (InfluenceDocument saved) => (Records.Read(saved.Run, series), Records.Read(saved.Shard)),
            document =>
            {
                series = Migration.IsUntagged(document) ? ScoreMigration.Of(document, Series) : Series;
                if (Migration.HasEarlierDefaults(document))
                    DefaultsMigration.OfRun(document["run"]!);
                AnswersMigration.Of(document["run"]!["header"]!);
            }
        );
        byte[] stored = new byte[Checksum.Bytes];
        stream.ReadExactly(stored);
        return stored.SequenceEqual(hash.Finish()) ? read : throw Json.Damaged(path, "its checksum does not match");

        double[] Series(int length)
        {
            if ((long)length * sizeof(double) + Checksum.Bytes > stream.Length - stream.Position)
                throw Json.Damaged(path, "it is not the length that its header gives");
            double[] values = new double[length];
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            hash.Add(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }
    }
}
