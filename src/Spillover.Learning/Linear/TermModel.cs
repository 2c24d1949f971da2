using System.Numerics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

/// <summary>A linear or logistic model in terms: what glm, glmnet, gam and mars all end with.</summary>
internal sealed class TermModel(Term[] terms, double[] coefficients, bool logistic) : Model
{
    private IEnumerable<(Term Term, double Coefficient)> Weighted => terms.Zip(coefficients);

    private bool IsLogistic => logistic;

    /// <summary>The mean of some models on the link scale.</summary>
    public static TermModel Average(TermModel[] models)
    {
        var weighted = models.SelectMany(model => model.Weighted).ToArray();
        return new TermModel(
            Array.ConvertAll(weighted, own => own.Term),
            Array.ConvertAll(weighted, own => own.Coefficient / models.Length),
            models[0].IsLogistic
        );
    }

    public override void Predict(ScaledFeatures features, int start, Span<double> predictions)
    {
        PredictLink(features, start, predictions);
        if (logistic)
            Kernels.Expit(predictions);
    }

    /// <summary>For rows in rising order, y − μ and the variance of y: μ(1 − μ), or one if it is not binary.</summary>
    public (Memory<double> Residuals, Memory<double> Variances) Misfit(PreparedData data, int[] rows, Scratch scratch)
    {
        Span<double> fitted = scratch.Unset(rows[^1] + 1).Span;
        Predict(data.Features, 0, fitted);
        var misfit = (Residuals: scratch.Unset(rows.Length), Variances: scratch.Unset(rows.Length));
        Span<double> residuals = misfit.Residuals.Span;
        Span<double> variances = misfit.Variances.Span;
        for (int i = 0; i < rows.Length; i++)
        {
            double mean = fitted[rows[i]];
            residuals[i] = data.Response[rows[i]] - mean;
            variances[i] = logistic ? mean * (1 - mean) : 1;
        }
        return misfit;
    }

    public void PredictLink(ScaledFeatures features, int start, Span<double> link)
    {
        Span<double> block = stackalloc double[ScaledFeatures.BlockRows];
        link.Clear();
        for (int done = 0; done < link.Length; done += block.Length)
        {
            var own = link.Slice(done, Math.Min(block.Length, link.Length - done));
            var filled = block[..Math.Min(block.Length, own.Length + Vector<double>.Count)];
            for (int t = 0; t < terms.Length; t++)
            {
                if (coefficients[t] == 0)
                    continue;
                terms[t].Fill(features, start + done, filled);
                Kernels.AddScaled(own, coefficients[t], block);
            }
        }
    }

    public override void Predict(ScaledFeatures features, Sweep raw, Sweep sweep, Span<double> predictions)
    {
        List<Term> fixedTerms = [];
        List<double> fixedCoefficients = [];
        List<SweptTerm> shared = [],
            byRow = [];
        for (int t = 0; t < terms.Length; t++)
        {
            var term = new SweptTerm(terms[t], coefficients[t]);
            if (term.First is null && term.Second is null)
            {
                fixedTerms.Add(terms[t]);
                fixedCoefficients.Add(coefficients[t]);
            }
            else
            {
                (term.Rest.Length == 0 ? shared : byRow).Add(term);
            }
        }
        double[] fixedPart = new double[features.RowCount];
        new TermModel([.. fixedTerms], [.. fixedCoefficients], logistic).PredictLink(features, 0, fixedPart);

        int row = 0,
            cell = 0;
        foreach (var run in sweep.Runs)
        {
            double[] sharedGrid = new double[sweep.First.Length * run.Second.Length];
            foreach (var term in shared)
                Kernels.AddScaled(sharedGrid, 1, term.Grid(sweep.First, run.Second));
            var grids = byRow.ConvertAll(term => term.Grid(sweep.First, run.Second));
            for (int end = row + run.RowCount; row < end; row++, cell += sharedGrid.Length)
            {
                var cells = predictions.Slice(cell, sharedGrid.Length);
                cells.Fill(fixedPart[row]);
                Kernels.AddScaled(cells, 1, sharedGrid);
                for (int t = 0; t < grids.Count; t++)
                    Kernels.AddScaled(cells, byRow[t].RestAt(features, row), grids[t]);
            }
        }
        if (logistic)
            Kernels.Expit(predictions);
    }

    private sealed class SweptTerm(Term term, double coefficient)
    {
        public Factor? First { get; } = Array.Find(term.Factors, factor => factor.Feature == 0);

        public Factor? Second { get; } = Array.Find(term.Factors, factor => factor.Feature == 1);

        public Factor[] Rest { get; } = Array.FindAll(term.Factors, factor => factor.Feature >= Sweep.SweptFeatures);

        public double RestAt(ScaledFeatures features, int row)
        {
            double product = 1;
            foreach (var factor in Rest)
                product *= factor.At(features.Columns[factor.Feature][row]);
            return product;
        }

        public double[] Grid(double[] first, double[] second)
        {
            double[] grid = new double[first.Length * second.Length];
            for (int i = 0; i < first.Length; i++)
            {
                double outer = coefficient * (First?.At(first[i]) ?? 1);
                for (int k = 0; k < second.Length; k++)
                    grid[i * second.Length + k] = outer * (Second?.At(second[k]) ?? 1);
            }
            return grid;
        }
    }
}
