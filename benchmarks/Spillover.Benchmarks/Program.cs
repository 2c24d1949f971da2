using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Spillover.Benchmarks;

switch (args)
{
    case ["accuracy", var draws]:
        AccuracyReport.Print(int.Parse(draws, CultureInfo.InvariantCulture));
        return 0;
    case ["reading", var file]:
        ReadingReport.Print(file);
        return 0;

    case ["formats", .. var files]:
        ReadingReport.Compare(files);
        return 0;
    case ["validation", var folder]:
        new ValidationReport(folder).Print();
        return 0;
    case ["micro"]:
        BenchmarkRunner.Run(
            [typeof(SumBenchmarks), typeof(LearnerBenchmarks)],
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
        );
        return 0;
    default:
        Console.Error.WriteLine(
            "Give one of: accuracy DRAWS, reading FILE, formats FILE..., validation FOLDER, micro."
        );
        return 2;
}
