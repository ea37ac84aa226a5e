using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// The Gaussian likelihood z ~ N(0, Σ + 11′) of an ARMA process, in O(n(p + q)): the least squares of the regression
/// that <see cref="ArmaInnovations"/> sets up. It has the noise floor of the spline's exact likelihood.
/// </summary>
internal sealed class ExactArmaLikelihood(ExactArmaLikelihood.Workspace shared) : IArmaLikelihood
{
    private const int Lead = ArmaInnovations.Lead;

    // Under several zeros that crowd at one point of the unit circle, the starts are nearly alike, and huge terms cancel.
    // What they leave is then rounding, which can pass for a perfect fit. So a filter is refused if a pivot, or the sum of
    // squares, is less than this share of the terms that it came from.
    private const double LeastLeft = 1e-10;

    private AlignedBuffer _centred;
    private double _sampleMean;

    public int Length { get; private set; }

    public bool CanComplete => true;

    public ExactArmaLikelihood Complete(ArmaPoint point, double mean, RandomStream random) => this;

    public void Bind(ReadOnlySpan<double> samples)
    {
        Length = samples.Length;
        _centred = _centred.AtLeast(Length);
        _sampleMean = Blas.Centre(samples, _centred);
    }

    [MethodImpl(Lanes.Hot)]
    public ArmaScore Score(ArmaFilter filter)
    {
        var rows = shared.Innovations;
        rows.Compute(filter, _centred.First(Length));

        var steadyRows = rows.Rows - rows.Head;
        var squares = Blas.Dot(rows.Data, rows.Data);
        var cross = rows.SteadyGain * Blas.Sum(rows.Data[rows.Head..]);
        var information = steadyRows * rows.SteadyGain * rows.SteadyGain;
        for (var i = 0; i < rows.Head; i++)
        {
            cross += rows.Gain(i) * rows.Data[i];
            information += rows.Gain(i) * rows.Gain(i);
        }

        // Integrating out the starts takes away the part of the data and of the gain that they can explain.
        var q = filter.Ma.Order;
        if (!RegressOnStarts(q))
        {
            return ArmaScore.None;
        }

        var ofData = shared.StartsOfData.AsSpan(0, q);
        var ofGain = shared.StartsOfGain.AsSpan(0, q);
        var lengthOfData = Math.Sqrt(squares);
        var lengthOfGain = Math.Sqrt(information);
        squares -= Blas.Dot(ofData, ofData);
        cross -= Blas.Dot(ofData, ofGain);
        information -= Blas.Dot(ofGain, ofGain);
        var floor = Length * ExactLikelihood.NoiseFloor * filter.NoiseGain();
        var sumOfSquares = Math.Max(squares - (cross * cross / information), 0) + floor;
        var mean = cross / information;
        var terms = lengthOfData + (Math.Abs(mean) * lengthOfGain) + LengthOfStarts(q, mean);
        if (!(information > LeastLeft * lengthOfGain * lengthOfGain && sumOfSquares > LeastLeft * terms * terms))
        {
            return ArmaScore.None;
        }

        return new ArmaScore(
            Length,
            LogDeterminant: rows.LogDeterminant + (2 * shared.Starts.LogDeterminant),
            SumOfSquares: sumOfSquares,
            Mean: _sampleMean + mean,
            MeanInformation: information
        );
    }

    // ∂e_i/∂a_l is w_{i−l}, and ∂e_i/∂c_m is −v_{i−m}, where v is e filtered by 1/C.
    [MethodImpl(Lanes.Hot)]
    public ArmaScore Expand(
        ArmaFilter filter,
        Span<double> gradient,
        NormalApproximation curvature,
        bool mustBePositive
    )
    {
        var score = Score(filter);
        if (!score.IsUsable)
        {
            return score;
        }

        var (p, q) = filter.Orders;
        var w = BestLatent(filter, score);
        var rows = (From: Lead + p, To: Lead + shared.Innovations.Rows);
        Span<double> products = shared.Products;
        var stride = shared.Stride;
        var floor = Length * ExactLikelihood.NoiseFloor;
        curvature.Reset(p + q);

        Blas.LaggedProducts(w, p, w, p, rows, products, stride);
        if (q == 0 && !mustBePositive)
        {
            CompleteProducts(w[Lead..rows.To], p, products, stride);
            CopyArBlock(p, curvature);
        }
        else
        {
            CopyArBlock(p, curvature);
            CompleteProducts(w[Lead..rows.To], p, products, stride);
        }

        for (var l = 1; l <= p; l++)
        {
            curvature.Row(l - 1)[l - 1] += floor;
            gradient[l - 1] = Blas.Dot(filter.Ar.Terms, products[(l * stride)..]) + (floor * filter.Ar.Terms[l]);
        }

        if (q > 0)
        {
            ExpandMa(filter, w, rows, gradient[p..], curvature);
        }

        return score;
    }

    public bool ProductsGivenZeros(ArmaFilter filter, Span<double> products) =>
        shared.Latent.Compute(filter, _centred.First(Length), products);

    /// <summary>Writes D, by which any autoregression up to this order has the sum of squares Σ a_l a_m D_lm about a given mean.</summary>
    [MethodImpl(Lanes.Hot)]
    public void ProductsAbout(double mean, int order, Span<double> products, int stride)
    {
        var w = shared.Filtered.AsSpan(0, Length);
        Blas.Shift(_centred.First(Length), _sampleMean - mean, w);
        Blas.LaggedProducts(w, 0, w, order, (order, Length), products, stride);
        CompleteProducts(w, order, products, stride);
        for (var l = 0; l <= order; l++)
        {
            products[(l * stride) + l] += Length * ExactLikelihood.NoiseFloor;
        }
    }

    /// <summary>
    /// An autoregression's whole sum of squares, first samples included, is Σ a_l a_m D_lm with
    /// D_lm = Σ_t w_{t+l} w_{t+m} over the first N − l − m values of t (Box and Jenkins).
    /// This turns the products after the head into D.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private static void CompleteProducts(ReadOnlySpan<double> w, int p, Span<double> products, int stride)
    {
        for (var lag = 0; lag <= p; lag++)
        {
            var d = products[lag] + Blas.Dot(w[lag..p], w);
            for (var l = 0; l + lag <= p; l++)
            {
                var m = l + lag;
                products[(l * stride) + m] = d;
                products[(m * stride) + l] = d;
                d -= (w[l] * w[m]) + (w[^(l + 1)] * w[^(m + 1)]);
            }
        }
    }

    private void CopyArBlock(int p, NormalApproximation curvature)
    {
        for (var l = 1; l <= p; l++)
        {
            shared.Products.AsSpan((l * shared.Stride) + 1, l).CopyTo(curvature.Row(l - 1));
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void ExpandMa(
        ArmaFilter filter,
        ReadOnlySpan<double> w,
        (int From, int To) rows,
        Span<double> gradient,
        NormalApproximation curvature
    )
    {
        var (p, q) = filter.Orders;
        Span<double> v = shared.Filtered;
        Span<double> products = shared.Products;
        var stride = shared.Stride;
        v[..rows.From].Clear();
        shared.Innovations.MultiplyByAr(filter, w[Lead..], rows.To - rows.From, v[rows.From..]);
        filter.DivideByMa(v[rows.From..rows.To]);

        // e = C(B)v, so its products with v follow from v's own.
        Blas.LaggedProducts(v, q, v, q, rows, products, stride);
        for (var m = 1; m <= q; m++)
        {
            gradient[m - 1] = -Blas.Dot(filter.Ma.Terms, products[(m * stride)..]);
            products.Slice((m * stride) + 1, m).CopyTo(curvature.Row(p + m - 1)[p..]);
        }

        Blas.LaggedProducts(v, q, w, p, rows, products, stride);
        for (var m = 1; m <= q; m++)
        {
            Blas.AddMultiple(products.Slice((m * stride) + 1, p), -1, curvature.Row(p + m - 1));
        }
    }

    // Leaves L⁻¹ times the starts' products with the data and with the gain, where LL′ holds their own products.
    [MethodImpl(Lanes.Hot)]
    private bool RegressOnStarts(int q)
    {
        var rows = shared.Innovations;
        shared.Starts.Reset(q);
        if (q > 0)
        {
            var tail = (From: Lead + rows.Head, To: Lead + rows.Settled);
            var response = rows.WhitenedResponse;
            Blas.LaggedProducts(response, q - 1, response, q - 1, tail, shared.Products, shared.Stride);
            for (var j = 0; j < q; j++)
            {
                var column = response[(tail.From - j)..(tail.To - j)];
                shared.Products.AsSpan(j * shared.Stride, j + 1).CopyTo(shared.Starts.Row(j));
                shared.StartsOfData[j] = Blas.Dot(column, rows.Data[rows.Head..]);
                shared.StartsOfGain[j] = rows.SteadyGain * Blas.Sum(column);
                AddHeadOfStart(j);
            }
        }

        for (var j = 0; j < q; j++)
        {
            shared.LengthsOfStarts[j] = Math.Sqrt(shared.Starts.Row(j)[j]);
        }

        if (!shared.Starts.Factorise())
        {
            return false;
        }

        for (var j = 0; j < q; j++)
        {
            var left = shared.Starts.Row(j)[j] / shared.LengthsOfStarts[j];
            if (left * left < LeastLeft)
            {
                return false;
            }
        }

        shared.Starts.SolveLower(shared.StartsOfData);
        shared.Starts.SolveLower(shared.StartsOfGain);
        return true;
    }

    // The sum of the lengths of the starts' terms in the regression, at their best values for this mean.
    [MethodImpl(Lanes.Hot)]
    private double LengthOfStarts(int q, double mean)
    {
        Span<double> starts = stackalloc double[ArmaFilter.HighestMixedOrder];
        for (var j = 0; j < q; j++)
        {
            starts[j] = shared.StartsOfData[j] - (mean * shared.StartsOfGain[j]);
        }

        shared.Starts.SolveUpper(starts[..q]);
        double total = 0;
        for (var j = 0; j < q; j++)
        {
            total += Math.Abs(starts[j]) * shared.LengthsOfStarts[j];
        }

        return total;
    }

    [MethodImpl(Lanes.Inline)]
    private void AddHeadOfStart(int j)
    {
        var rows = shared.Innovations;
        var products = shared.Starts.Row(j);
        for (var i = 0; i < rows.Head; i++)
        {
            var start = rows.Start(i, j);
            shared.StartsOfData[j] += start * rows.Data[i];
            shared.StartsOfGain[j] += start * rows.Gain(i);
            for (var l = 0; l <= j; l++)
            {
                products[l] += start * rows.Start(i, l);
            }
        }
    }

    // w at the best starts and the mean's posterior mean, for the filter that was last scored.
    [MethodImpl(Lanes.Hot)]
    private Span<double> BestLatent(ArmaFilter filter, ArmaScore score)
    {
        var rows = shared.Innovations;
        var mean = (score.Mean * score.MeanInformation / (score.MeanInformation + score.Variance)) - _sampleMean;
        var starts = shared.StartsOfData.AsSpan(0, filter.Ma.Order);
        Blas.AddMultiple(shared.StartsOfGain.AsSpan(0, starts.Length), -mean, starts);
        shared.Starts.SolveUpper(starts);

        var w = rows.Latent.Slice(Lead, rows.Rows);
        Blas.Shift(w, -mean / Blas.Sum(filter.Ma.Terms), w);
        for (var j = 0; j < starts.Length; j++)
        {
            Blas.AddMultiple(rows.Response.Slice(Lead - j, rows.Settled), -starts[j], w);
        }

        return rows.Latent;
    }

    /// <summary>The scratch space that the likelihoods of one chain share.</summary>
    internal sealed class Workspace(int longest, int highestOrder)
    {
        public int Longest => longest;

        public ArmaInnovations Innovations { get; } = new(longest, highestOrder);

        public LatentProducts Latent { get; } = new(longest);

        public NormalApproximation Starts { get; } = new(ArmaFilter.HighestMixedOrder);

        public double[] StartsOfData { get; } = new double[ArmaFilter.HighestMixedOrder];

        public double[] StartsOfGain { get; } = new double[ArmaFilter.HighestMixedOrder];

        public double[] LengthsOfStarts { get; } = new double[ArmaFilter.HighestMixedOrder];

        public int Stride => highestOrder + 1;

        public double[] Products { get; } = new double[(highestOrder + 1) * (highestOrder + 1)];

        public double[] Filtered { get; } = new double[longest + (2 * Lanes.Block)];
    }
}
