namespace Spillover.Estimators.Weighting;

/// <summary>
/// The likelihood of a logistic regression with a normal cluster intercept. Parameters are standardised coefficients,
/// then σ.
/// </summary>
internal sealed class MixedModel
{
    private readonly ClusteredData _data;
    private readonly (string Name, double Centre, double Spread, double[] Values)[] _columns;

    public MixedModel(ClusteredData data, ModelInputs inputs)
    {
        _data = data;
        _columns =
        [
            ("intercept", 0, 1, [.. Enumerable.Repeat(1.0, data.UnitCount)]),
            .. inputs.Features.Select(Standardise),
        ];
        using var gram = new Cholesky(
            [.. _columns.SelectMany(a => _columns.Select(b => Kernels.Dot(a.Values, b.Values)))],
            _columns.Length
        );
        string[] redundant =
        [
            .. _columns.Where((_, index) => !gram.Keeps(index)).Select(column => column.Name.Quoted()),
        ];
        Collinear =
            redundant.Length == 0
                ? null
                : new Notice(
                    "collinear-covariate",
                    $"The other covariates already determine {redundant.Listed()}, "
                        + "which the treatment model leaves out."
                );

        _columns = [.. _columns.Where((_, index) => gram.Keeps(index))];
    }

    /// <summary>Names the features that it leaves out, if there are any.</summary>
    public Notice? Collinear { get; }

    public int Size => _columns.Length + 1;

    /// <summary>Each unit's log odds where the cluster intercept is zero.</summary>
    public double[] LogOdds(double[] parameters)
    {
        double[] logOdds = new double[_data.UnitCount];
        for (int k = 0; k < _columns.Length; k++)
            Kernels.AddScaled(logOdds, parameters[k], _columns[k].Values);
        return logOdds;
    }

    public static double[] Chances(double[] logOdds, Cluster cluster, double shift = 0) =>
        Array.ConvertAll(logOdds[cluster.Start..(cluster.Start + cluster.Size)], value =>
            TreatmentLaw.Interior(Kernels.Expit(value + shift))
        );

    public Coefficient[] Coefficients(double[] parameters)
    {
        double centring = _columns.Select((column, k) => parameters[k] * column.Centre / column.Spread).Sum();
        return
        [
            .. _columns.Select(
                (column, k) => new Coefficient(column.Name, parameters[k] / column.Spread - (k == 0 ? centring : 0))
            ),
        ];
    }

    /// <summary>The log-likelihood, each cluster's score, and the observed information by Louis's formula.</summary>
    public Likelihood Evaluate(double[] parameters)
    {
        double[] logOdds = LogOdds(parameters),
            information = new double[Size * Size];
        double[][] scores = new double[_data.Clusters.Length][];
        double value = 0,
            sigma = parameters[^1];
        List<(double Intercept, double Weight)> nodes = [];
        foreach (var cluster in _data.Clusters)
        {
            double[] chances = Chances(logOdds, cluster);
            value +=
                TreatmentLaw.LogProduct(chances, cluster.Treatment, out _)
                + InterceptIntegral.Log(chances, cluster.TreatedCount, sigma, nodes);
            scores[cluster.Index] = Differentiate(cluster, logOdds, sigma, nodes, information);
        }
        return new Likelihood(parameters, value, scores, information);
    }

    private static (string, double, double, double[]) Standardise(Feature feature)
    {
        double centre = feature.Values.Average(),
            spread = Math.Sqrt(feature.Values.Average(value => Math.Pow(value - centre, 2)));
        return (
            feature.Name,
            centre,
            spread,
            Array.ConvertAll(feature.Values, value => spread > 0 ? (value - centre) / spread : 0)
        );
    }

    private double[] Differentiate(
        Cluster cluster,
        double[] logOdds,
        double sigma,
        List<(double Intercept, double Weight)> nodes,
        double[] information
    )
    {
        int last = Size - 1;
        double[] mean = new double[Size],
            score = new double[Size],
            residuals = new double[cluster.Size];
        double[] curvatures = new double[cluster.Size],
            crossed = new double[cluster.Size];
        foreach (var (intercept, weight) in nodes)
        {
            double standard = sigma == 0 ? 0 : intercept / sigma;
            for (int j = 0; j < cluster.Size; j++)
            {
                double chance = Kernels.Expit(logOdds[cluster.Start + j] + intercept),
                    curvature = weight * chance * (1 - chance);
                residuals[j] = cluster.Treatment[j] - chance;
                curvatures[j] += curvature;
                crossed[j] += curvature * standard;
                information[^1] += curvature * standard * standard;
            }
            for (int k = 0; k < last; k++)
                score[k] = Kernels.Dot(residuals, Column(k));
            score[last] = score[0] * standard;
            Kernels.AddScaled(mean, weight, score);
            AddOuterProduct(-weight, score);
        }
        AddOuterProduct(1, mean);

        for (int k = 0; k < last; k++)
        {
            for (int j = 0; j < cluster.Size; j++)
                residuals[j] = curvatures[j] * Column(k)[j];
            for (int other = 0; other < last; other++)
                information[k * Size + other] += Kernels.Dot(residuals, Column(other));
            information[last * Size + k] = information[k * Size + last] += Kernels.Dot(crossed, Column(k));
        }
        return mean;

        ReadOnlySpan<double> Column(int k) => _columns[k].Values.AsSpan(cluster.Start, cluster.Size);

        void AddOuterProduct(double factor, double[] vector)
        {
            for (int k = 0; k < Size; k++)
                Kernels.AddScaled(information.AsSpan(k * Size, Size), factor * vector[k], vector);
        }
    }
}

internal sealed record Likelihood(double[] Parameters, double Value, double[][] Scores, double[] Information)
{
    public double Sigma => Parameters[^1];
}
