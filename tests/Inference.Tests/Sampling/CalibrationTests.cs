namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>The tests of one class run in turn, so each long case has a class of its own.</summary>
[Trait("Category", "Slow")]
public abstract class CalibrationTests(Kernel kernel, int mostLines, Likelihood likelihood)
{
    [Fact]
    public void Ranks_are_uniform_under_simulation_from_the_prior()
    {
        CalibratedModel model =
            kernel == Kernel.Spline ? new CalibratedSpline(4, mostLines) : new CalibratedArma(5, mostLines);

        var quantities = Calibration.Run(model, likelihood, series: 200, length: 80, maxSegments: 3);

        // Some sixty quantities are tested in all.
        Assert.All(quantities, quantity =>
            Assert.True(quantity.P > 1e-4, $"{quantity.Quantity}: {string.Join(' ', quantity.Deciles)}")
        );
    }

    public class ExactSpline() : CalibrationTests(Kernel.Spline, mostLines: 0, Likelihood.Exact);

    public class WhittleSpline() : CalibrationTests(Kernel.Spline, mostLines: 0, Likelihood.Whittle);

    public class ExactSplineWithLines() : CalibrationTests(Kernel.Spline, mostLines: 3, Likelihood.Exact);

    public class ExactArmaWithLines() : CalibrationTests(Kernel.Arma, mostLines: 3, Likelihood.Exact);

    public class WhittleArmaWithLines() : CalibrationTests(Kernel.Arma, mostLines: 3, Likelihood.Whittle);
}
