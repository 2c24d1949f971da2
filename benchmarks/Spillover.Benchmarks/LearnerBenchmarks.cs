using BenchmarkDotNet.Attributes;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Trainers.LightGbm;

namespace Spillover.Benchmarks;

/// <summary>
/// One fit to 250 clusters of the paper's design, on one thread. Ours include their own tuning; the yardsticks fit
/// once, with given settings.
/// </summary>
public class LearnerBenchmarks
{
    private readonly TrainingSet _data = RegressionProblem.Paper.Draw(250, 1).Data;
    private readonly MLContext _context = new(1);
    private readonly IDataView _view;

    public LearnerBenchmarks() =>
        _view = _context.Data.LoadFromEnumerable(
            Enumerable
                .Range(0, _data.Features.RowCount)
                .Select(row => new Unit(
                    _data.Response[row] == 1,
                    [
                        .. Enumerable
                            .Range(0, _data.Features.ColumnCount)
                            .Select(f => (float)_data.Features.Column(f)[row]),
                    ]
                ))
                .ToArray()
        );

    public static IEnumerable<string> Names => Learners.Default.Select(learner => learner.Name);

    [Benchmark]
    [ArgumentsSource(nameof(Names))]
    public object Ours(string learner) =>
        Learners.Default.Single(candidate => candidate.Name == learner).Fit(_data, 1, default);

    [Benchmark]
    public object MlNetForest() =>
        _context
            .BinaryClassification.Trainers.FastForest(
                new FastForestBinaryTrainer.Options
                {
                    NumberOfTrees = 120,
                    NumberOfLeaves = 128,
                    NumberOfThreads = 1,
                }
            )
            .Fit(_view);

    [Benchmark]
    public object LightGbm() =>
        _context
            .BinaryClassification.Trainers.LightGbm(
                new LightGbmBinaryTrainer.Options
                {
                    NumberOfIterations = 100,
                    NumberOfLeaves = 16,
                    NumberOfThreads = 1,
                }
            )
            .Fit(_view);

    private sealed record Unit(bool Label, [property: VectorType(5)] float[] Features);
}
