namespace Spillover.Files.Parquet;

/// <summary>One file of a table, with the values that its folders give to all its rows.</summary>
internal sealed record ParquetPart(Func<Stream> Open, (string Name, string Value)[] Keys);
