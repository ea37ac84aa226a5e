using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>An autoregression whose errors are Student's t, so that neither a spike nor a burst decides its fit.</summary>
internal sealed record StudentPredictor(LinearPredictor Predictor, double SquaredScale)
{
    private const double Freedom = 4;
    private const int Reweightings = 5;
    private const double LeastSquaredScale = 1e-24;

    /// <summary>By expectation-maximisation from least squares. The arguments are those of <see cref="LinearPredictor.Fit"/>.</summary>
    public static StudentPredictor Fit(double[] series, int[] rows, int order)
    {
        double[] weights = [.. rows.Select(_ => 1.0)];
        for (var round = 0; ; round++)
        {
            var predictor = LinearPredictor.Fit(series, rows, order, weights);
            var squares = Array.ConvertAll(rows, t => Math.Pow(predictor.Error(series, t), 2));
            var squaredScale = Math.Max(Blas.Dot(weights, squares) / Blas.Sum(weights), LeastSquaredScale);
            if (round == Reweightings)
            {
                return new StudentPredictor(predictor, squaredScale);
            }

            weights = Array.ConvertAll(squares, square => (Freedom + 1) / (Freedom + (square / squaredScale)));
        }
    }

    public IEnumerable<double> ScaledErrors(double[] samples) =>
        Predictor.Errors(samples).Select(error => error / Math.Sqrt(SquaredScale));

    /// <summary>Of sample t given those before it, up to a constant.</summary>
    public double LogDensity(double[] series, int t)
    {
        var error = Predictor.Error(series, t);
        return -0.5
            * (Math.Log(SquaredScale) + ((Freedom + 1) * Math.Log(1 + (error * error / (Freedom * SquaredScale)))));
    }
}
