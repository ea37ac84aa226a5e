using System.Runtime.Serialization;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.Actors.Tests;

public class SerializationTests : ActorTest
{
    [Fact]
    public void Every_message_of_the_schema_goes_through_the_schema_serializer()
    {
        var messages = StoredReflection
            .Descriptor.MessageTypes.Concat(MessagesReflection.Descriptor.MessageTypes)
            .Select(type => (object)type.Parser.ParseFrom([]));

        Assert.All(messages.Append(Batches(0)[0]), message =>
        {
            var serializer = Assert.IsType<SchemaSerializer>(Sys.Serialization.FindSerializerFor(message));
            Assert.Equal(message, serializer.FromBinary(serializer.ToBinary(message), serializer.Manifest(message)));
        });
    }

    [Fact]
    public void Anything_else_is_refused()
    {
        Assert.Throws<SerializationException>(() => Sys.Serialization.Serialize(new Uri("file:///")));
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([], 7301, "System.Uri"));
        Assert.Throws<SerializationException>(() =>
            Sys.Serialization.Deserialize("{}"u8.ToArray(), 1, "System.Object")
        );
        Assert.Throws<SerializationException>(() =>
            Sys.Serialization.Deserialize([], 2, SchemaSerializer.NameOf(typeof(Google.Protobuf.WellKnownTypes.Empty)))
        );
        Assert.IsType<RefusingSerializer>(
            Sys.Serialization.FindSerializerForType(Type.GetType("Akka.Remote.DaemonMsgCreate, Akka.Remote"))
        );
    }
}
