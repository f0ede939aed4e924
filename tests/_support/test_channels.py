import socket

import pytest

from mabsolve._support.channels import Channel, framed


def test_messages_arrive_whole_and_in_order_however_they_are_cut():
    messages = [list(range(300_000)), "short", None]
    one, other = socket.socketpair()
    with one, other:
        sender, receiver, heard = Channel(one), Channel(other), []
        sender.outgoing += b"".join(map(framed, messages)) + framed("cut off")[:-1]
        while sender.outgoing:
            sender.flush()
            heard += [message for message, _ in receiver.received()]
        assert heard == messages and receiver.is_open
        one.close()
        assert not list(receiver.received()) and not receiver.is_open


def test_what_is_queued_for_a_closed_end_is_dropped():
    one, other = socket.socketpair()
    other.close()
    with one:
        channel = Channel(one)
        channel.outgoing += framed("late")
        channel.flush()
        assert not channel.outgoing


def test_flushing_never_waits_even_where_a_send_ignores_its_flags():
    class IgnoresFlags(socket.socket):
        def send(self, data, flags=0):
            assert not self.getblocking(), "this would wait for ever"
            return super().send(data)

    one, other = socket.socketpair()
    with other, IgnoresFlags(fileno=one.detach()) as end:
        channel = Channel(end)
        channel.send("first")
        channel.outgoing += framed(bytes(1 << 24))
        for _ in range(3):
            channel.flush()
        assert channel.outgoing


def test_receiving_one_message_leaves_the_next_and_tells_silence_from_the_end():
    one, other = socket.socketpair()
    with one, other:
        receiver = Channel(other)
        assert receiver.receive(0) is None
        one.sendall(framed("first") + framed("second") + framed("third")[:-1])
        assert [receiver.receive(), receiver.receive(), receiver.receive(0.01)] == ["first", "second", None]
        one.close()
        with pytest.raises(EOFError):
            receiver.receive()
