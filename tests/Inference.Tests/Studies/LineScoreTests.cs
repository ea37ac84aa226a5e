using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Studies;

public class LineScoreTests
{
    private const int Length = 1000;
    private const double Rate = 10;

    private static readonly KnownProcess s_process = new("x", [new Piece(Length, [], NoiseSd: 3)])
    {
        Lines = [new KnownLine(0.1, 2), new KnownLine(0.1008, 2), new KnownLine(0.3, 2)],
    };

    [Fact]
    public void The_bound_is_the_inverse_of_the_Fisher_information()
    {
        // The derivatives of 2·cos(2π·0.1·t + φ) by amplitude, phase and frequency, in noise of variance 9.
        var slopes = Matrix<double>.Build.DenseOfRowArrays(
            Enumerable
                .Range(0, Length)
                .Select(t =>
                    new[]
                    {
                        double.CosPi(0.2 * t),
                        -2 * double.SinPi(0.2 * t),
                        -4 * Math.PI * t * double.SinPi(0.2 * t),
                    }
                )
        );
        var variance = 9 * slopes.TransposeThisAndMultiply(slopes).Inverse()[2, 2];

        Assert.Equal(
            1,
            LineScores.LeastDeviation(s_process.Lines[0], s_process.At(0), Length) / Math.Sqrt(variance),
            0.01
        );
    }

    [Fact]
    public void A_reported_line_finds_one_true_line_and_only_nearby()
    {
        var bound = LineScores.LeastDeviation(s_process.Lines[0], s_process.At(0), Length);

        var scores = LineScores.Of(
            FitWith([Line(0.1 + (3 * bound), halfWidth: 2 * bound), Line(0.302, halfWidth: 0.01)]),
            s_process,
            Rate
        );

        Assert.Equal((2, 1, 0), (scores[Metric.Lines], scores[Metric.AnyLine], scores[Metric.LineCoverage]));
        Assert.Equal(1.0 / 3, scores[Metric.LinesFound]);
        Assert.Equal(3, scores[Metric.LineFrequencyError], 1e-6);
        Assert.Equal(1, LineScores.Of(FitWith([Line(0.3 + bound, 2 * bound)]), s_process, Rate)[Metric.LineCoverage]);
    }

    [Fact]
    public void Finding_no_lines_differs_from_not_looking()
    {
        Assert.Equal(0, LineScores.Of(FitWith([]), s_process, Rate)[Metric.LinesFound]);
        Assert.Empty(LineScores.Of(FitWith(null), s_process, Rate));
    }

    [Fact]
    public void A_table_takes_the_root_mean_square_of_the_errors_in_frequency()
    {
        double[] errors = [1, 7];
        var replicates = errors.Select(error => new ReplicateResult(
            "x",
            Length,
            1,
            [new MethodScore("m", new FitScore(new() { [Metric.LineFrequencyError] = error }, []))],
            []
        ));

        Assert.Equal(5, StudyTable.Of(replicates)[0].Rows[0].Measures[Metric.LineFrequencyError].Mean, 1e-12);
    }

    private static SpectralLine Line(double frequency, double halfWidth) =>
        new()
        {
            Frequency = Rate * frequency,
            FrequencyLower = Rate * (frequency - halfWidth),
            FrequencyUpper = Rate * (frequency + halfWidth),
            Period = 1 / (Rate * frequency),
            PeriodLower = 1 / (Rate * (frequency + halfWidth)),
            PeriodUpper = 1 / (Rate * (frequency - halfWidth)),
            Amplitude = 2,
            AmplitudeLower = 1,
            AmplitudeUpper = 3,
            Probability = 1,
        };

    private static Fit FitWith(SpectralLine[] lines) =>
        new()
        {
            SegmentCountProbability = [1],
            ChangeProbability = [],
            ChangePoints = [],
            Segments =
            [
                new SegmentSpectrum
                {
                    Start = 1,
                    End = Length,
                    Frequency = [],
                    LogPsdMean = [],
                    LogPsdMedian = [],
                    LogPsdSd = [],
                    Lower = [],
                    Upper = [],
                    Peaks = [],
                    Lines = lines,
                },
            ],
        };
}
